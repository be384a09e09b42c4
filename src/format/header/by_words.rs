//! Headers that no table lists, but whose words say what they hold, such as `top_bid_price`.

use super::fold::{Words, is_among};

/// Words that vendors put around the name of a price without changing what it is.
const FILLERS: &str = "px price best top nbbo quote latest last close closing eod active current \
    mid value asset option opt";
const STOCK: &str = "underlying underlier stock und ul";
const SIDES: &str = "bid ask offer";

/// The listed name that `header` comes to, and any number in it. That is a level of the order book,
/// of which the lowest is the best.
pub(super) fn listed_name(header: &str) -> Option<(String, usize)> {
    let words = Words::of(header);
    let level = words.iter().find_map(|word| word.parse::<u16>().ok()).unwrap_or(0);
    let is_telling = |word: &&str| !is_among(word, FILLERS) && word.parse::<u16>().is_err();
    let is_of_option = words.iter().next().is_some_and(|first| is_among(first, "option opt"));
    let name = match Vec::from_iter(words.iter().filter(is_telling))[..] {
        [side] if is_among(side, SIDES) => side.into(),
        [stock, side] if is_among(stock, STOCK) && is_among(side, SIDES) => {
            format!("underlying{side}")
        }
        [stock]
            if is_among(stock, STOCK) && level == 0 && words.any_of("px price last close mid") =>
        {
            "underlyingprice".into()
        }
        // A quote's object may have mere initials, and a trade's price is the last.
        ["bp"] if words.any_of("quote") => "bid".into(),
        ["ap"] if words.any_of("quote") => "ask".into(),
        ["trade", "p"] => "last".into(),
        _ if is_of_option => words.iter().skip(1).collect(),
        _ => return None,
    };
    Some((name, level.into()))
}

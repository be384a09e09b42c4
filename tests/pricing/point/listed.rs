//! A listed option's three volatilities and its Greeks, and an expiry's borrow.

use stopline::{
    Accuracy, Engine, ImpliedBorrow, ListedQuote, ListedValuation, MarketPrices, OptionType,
    ParametersBuilder, Pricer, VolatilityStatus, WarningCode,
};

use super::{TOLERANCE, assert_near, fund, quote, random_option, today};

fn only(price: f64) -> MarketPrices {
    MarketPrices { price: Some(price), ..MarketPrices::default() }
}

#[test]
fn integral_engines_prices_give_back_their_volatilities_and_greeks() {
    for seed in 0..40 {
        let (set, volatility, point) = random_option(seed);
        let set = set.option_type(OptionType::Put).dividends(vec![]).dividend_yield(0.0);
        // Spreads that stay among the samples, that need more, and that need a solve of their own.
        let spread = [0.01, 0.1, 0.4][seed as usize % 3];
        let volatilities = [1.0 - spread, 1.0, 1.0 + spread].map(|ratio| ratio * volatility);
        let surfaces = volatilities.map(|volatility| {
            let set = set
                .clone()
                .volatility(volatility)
                .engine(Engine::Integral)
                .accuracy(Accuracy::High);
            Pricer::solve(&set.build().unwrap()).unwrap()
        });
        let [bid, mid, ask] = surfaces.each_ref().map(|surface| surface.quote(point).unwrap());
        if bid.exercise {
            continue;
        }
        let vegas = surfaces.each_ref().map(|surface| surface.sensitivities(point).unwrap().vega);
        let prices =
            MarketPrices { bid: Some(bid.price), ask: Some(ask.price), price: Some(mid.price) };
        let found = ListedValuation::new(&set, point, prices).unwrap();
        for (side, got) in [found.bid_volatility, found.implied_volatility, found.ask_volatility]
            .iter()
            .enumerate()
        {
            let within = 1e-4 * (10.0 / vegas[side]).max(1.0);
            assert_near(got.unwrap(), volatilities[side], within, (seed, side));
        }
        let (greeks, vega) = (found.greeks.unwrap(), vegas[1]);
        let truthful = 3.0 * found.error_estimate.unwrap() + mid.error_estimate / vega;
        assert_near(
            found.implied_volatility.unwrap(),
            volatility,
            truthful,
            (seed, "error_estimate"),
        );
        assert_near(greeks.delta, mid.delta, 1e-3, (seed, "delta"));
        assert_near(greeks.vega, vega, (0.01 * vega).max(0.1), (seed, "vega"));
        assert_near(greeks.theta, mid.theta, (0.02 * mid.theta.abs()).max(0.05), (seed, "theta"));
        let premium = TOLERANCE * (vega / 10.0).max(1.0);
        assert_near(
            greeks.early_exercise_premium,
            mid.early_exercise_premium,
            premium,
            (seed, "premium"),
        );
    }
}

#[test]
fn price_without_a_volatility_has_a_status_and_leaves_the_ask_its_own() {
    let (put, call) = (fund(), fund().option_type(OptionType::Call));
    let status = |set: &ParametersBuilder, spot, prices| {
        ListedValuation::new(set, today(0.055, spot), prices).unwrap().status
    };
    assert_eq!(status(&put, 80.0, only(19.9)), VolatilityStatus::BelowMinimum);
    // Above the payoff, but under the share less its dividends and the discounted strike.
    assert_eq!(status(&call, 130.0, only(31.0)), VolatilityStatus::BelowMinimum);
    assert_eq!(status(&put, 80.0, only(20.0)), VolatilityStatus::Undetermined);
    assert_eq!(status(&put, 80.0, only(101.0)), VolatilityStatus::AboveMaximum);

    let ask = quote(&put.clone().volatility(0.3), today(0.055, 80.0)).price;
    let prices = MarketPrices { bid: Some(19.0), ask: Some(ask), price: None };
    let found = ListedValuation::new(&put, today(0.055, 80.0), prices).unwrap();
    assert_eq!((found.status, found.bid_volatility), (VolatilityStatus::NoQuote, None));
    assert_near(found.ask_volatility.unwrap(), 0.3, 1e-4, "ask");
}

/// Calls and puts around 100, priced by the PDE engine at a yield of 3% and with a smile.
fn pairs(market: &ParametersBuilder) -> Vec<ListedQuote> {
    let quote = |option_type, strike: f64| {
        let set = market
            .clone()
            .option_type(option_type)
            .strike(strike)
            .volatility(0.55 - 0.003 * strike);
        let surface =
            Pricer::solve(&set.dividend_yield(0.03).engine(Engine::Pde).build().unwrap()).unwrap();
        ListedQuote {
            option_type,
            strike,
            prices: only(surface.quote(today(0.055, 100.0)).unwrap().price),
        }
    };
    let both =
        |strike| [OptionType::Call, OptionType::Put].map(|option_type| quote(option_type, strike));
    [95.0, 100.0, 105.0].into_iter().flat_map(both).collect()
}

#[test]
fn borrow_comes_back_despite_a_stale_quote() {
    let market = fund().dividends(vec![]);
    let mut quotes = pairs(&market);
    quotes[0].prices.price = quotes[0].prices.price.map(|price| price + 0.5);
    let found = ImpliedBorrow::new(&market, today(0.055, 100.0), &quotes).unwrap();
    assert_eq!(found.warning, None);
    assert_near(found.dividend_yield, 0.03, 5e-5, "borrow");
}

#[test]
fn given_yield_stands_without_pairs_or_time() {
    let quote = |option_type| ListedQuote { option_type, strike: 100.0, prices: only(0.3) };
    let both = [OptionType::Call, OptionType::Put].map(quote);
    for (maturity, quotes, cause) in
        [(0.5, &both[..1], "both a call and a put"), (0.001, &both[..], "too short")]
    {
        let market = fund().maturity(maturity).dividend_yield(0.01);
        let found = ImpliedBorrow::new(&market, today(0.055, 100.0), quotes).unwrap();
        let warning = found.warning.unwrap();
        assert_eq!((found.dividend_yield, warning.code), (0.01, WarningCode::BorrowNotImplied));
        assert!(warning.message.contains(cause), "{warning:?}");
    }
}

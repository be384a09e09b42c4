//! Whether a file's yields are par yields or zero rates, as its titles say.

use super::tenor::YieldKind;
use crate::format::header::Words;
use crate::format::table::Heading;

/// What the title lines and the sheet's name say of the yields.
pub(super) struct YieldTitles(Vec<Words>);

impl YieldTitles {
    pub(super) fn of(heading: &Heading) -> Self {
        let cells = heading.titles().iter().flat_map(|line| line.cells());
        Self(cells.chain(heading.sheet()).map(Words::of).collect())
    }

    fn mention(&self, list: &str) -> bool {
        self.0.iter().any(|words| words.any_of(list))
    }

    /// The kind of the yields whose tenors do not say. They are par yields unless a title speaks against it.
    pub(super) fn kind(&self) -> Result<YieldKind, String> {
        if self.mention("par") {
            Ok(YieldKind::Par)
        } else if self.mention("zero spot") {
            Ok(YieldKind::Zero)
        } else if self.mention("forward fwd") {
            Err("holds forward rates, as its title says, but it must hold par yields or zero rates"
                .into())
        } else {
            Ok(YieldKind::Par)
        }
    }

    /// How many times a year the zero rates compound, unless they do so continuously.
    pub(super) fn compounding(&self) -> Option<f64> {
        let is_periodic =
            self.mention("compounded compounding") && !self.mention("continuous continuously");
        let times = if self.mention("semi semiannual semiannually") { 2.0 } else { 1.0 };
        is_periodic.then_some(times)
    }
}

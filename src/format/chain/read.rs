//! A chain that is in memory, with what its reader has to say of it.

use super::notices;
use crate::request::Notice;
use crate::valuation::chain::Chain;

#[derive(Debug)]
pub(crate) struct ReadChain {
    pub(crate) chain: Chain,
    /// The names of the user's own columns, whose cells each listing holds.
    pub(crate) kept: Vec<String>,
    /// How the file was read.
    pub(super) notices: Vec<Notice>,
}

impl ReadChain {
    /// How it was read, and what its quotes say of that. The chain must have been valued.
    pub(crate) fn notices(&self) -> Vec<Notice> {
        let (chain, mut all) = (&self.chain, self.notices.clone());
        all.extend(notices::of_far_spot(chain));
        all.extend(notices::of_swapped_types(chain));
        all.extend(notices::of_snapshots(chain));
        // A smile's answer has no rows in which to show these.
        if let (false, Some(fault)) = (
            chain.extras().smile || chain.days().iter().all(|day| day.fit.is_none()),
            chain.rows().find_map(|row| row.error()),
        ) {
            all.push(Notice::new(format!(
                "left out {} invalid contracts, the first at {fault}",
                chain.census().failed()
            )));
        }
        // A table of marks has no other place for the doubts of their smile.
        let fits = chain.days().iter().filter_map(|day| day.fit.as_ref()?.as_ref().ok());
        let doubts = fits
            .flat_map(|fit| &fit.warnings)
            .filter(|it| chain.extras().smile && it.fields == ["smile"]);
        all.extend(doubts.map(|warning| Notice::new(format!("in the smile, {}", warning.message))));
        all
    }
}

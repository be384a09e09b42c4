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
        all
    }
}

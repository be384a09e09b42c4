//! How many contracts have each status and each warning.

use super::row::{ChainRow, ChainStatus};
use crate::choice::Choice;
use crate::engine::WarningCode;

/// The counts of one chain, or of all the parts of one.
#[derive(Debug, Default)]
pub(crate) struct Census {
    statuses: [usize; ChainStatus::ALL.len()],
    warnings: [usize; WarningCode::ALL.len()],
}

impl Census {
    pub(crate) fn add<'a>(&mut self, rows: impl Iterator<Item = ChainRow<'a>>) {
        for row in rows {
            self.statuses[row.status() as usize] += 1;
            for (count, &code) in self.warnings.iter_mut().zip(WarningCode::ALL) {
                *count += usize::from(row.has_warning(code));
            }
        }
    }

    pub(crate) fn contracts(&self) -> usize {
        self.statuses.iter().sum()
    }

    /// The number of contracts that are `invalid`.
    pub(crate) fn failed(&self) -> usize {
        self.statuses[ChainStatus::Invalid as usize]
    }

    /// Each status that some contract has, with how many have it.
    pub(crate) fn statuses(&self) -> impl Iterator<Item = (ChainStatus, usize)> + use<> {
        ChainStatus::ALL.iter().copied().zip(self.statuses).filter(|&(_, count)| count > 0)
    }

    /// The same for the warnings.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = (WarningCode, usize)> + use<> {
        WarningCode::ALL.iter().copied().zip(self.warnings).filter(|&(_, count)| count > 0)
    }
}

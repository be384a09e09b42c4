//! How a book could be priced more quickly.

use std::sync::OnceLock;

use crate::request::Notice;
use crate::valuation::{Plan, Request};

/// A book with fewer surfaces than this takes a few seconds at worst.
const LEAST_SURFACES: usize = 10;

type Listener = Box<dyn Fn(&Notice) + Send + Sync>;

/// Advice is given at most once for a book, before the solves that it is about.
#[derive(Default)]
pub(crate) struct Advice {
    notice: OnceLock<Notice>,
    listener: Option<Listener>,
}

impl Advice {
    pub(crate) fn told_to(listener: impl Fn(&Notice) + Send + Sync + 'static) -> Self {
        Self { notice: OnceLock::new(), listener: Some(Box::new(listener)) }
    }

    /// `notices`, and then the advice if there was any.
    pub(crate) fn after(&self, notices: &[Notice]) -> Vec<Notice> {
        notices.iter().chain(self.notice.get()).cloned().collect()
    }

    /// Advises the point engine if nearly each of a round's `rows` needs a surface of its own in `plan`.
    pub(super) fn consider(&self, plan: &Plan<Request>, rows: usize) {
        let surfaces = plan.distinct().filter(|request| request.could_spare_surfaces()).count();
        if surfaces >= LEAST_SURFACES && 4 * surfaces >= 3 * rows {
            self.notice.get_or_init(|| {
                let notice = Notice::new(
                    "nearly every row needs a surface of its own; engine=point would be far \
                     quicker, though it gives no boundary or critical_rate",
                );
                self.listener.iter().for_each(|listener| listener(&notice));
                notice
            });
        }
    }
}

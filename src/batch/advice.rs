//! How a book could be priced more quickly.

use std::sync::OnceLock;

use crate::request::Notice;

type Listener = Box<dyn Fn(&Notice) + Send + Sync>;

/// Given at most once for a book, before the solves that it is about.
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

    pub(super) fn give(&self, notice: Notice) {
        self.notice.get_or_init(|| {
            self.listener.iter().for_each(|listener| listener(&notice));
            notice
        });
    }
}

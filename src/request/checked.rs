//! A question about one option, with every field checked.

use std::sync::Arc;

use super::{Greeks, Identified};
use crate::engine::{Preference, Route};
use crate::model::Point;
use crate::pricing::Need;

/// A whole request to a route, or one row of a book.
#[derive(Debug, Clone)]
pub(crate) struct Request {
    pub(crate) surface: Arc<Identified>,
    pub(crate) point: Point,
    pub(crate) wanted: Wanted,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    Quote(Greeks),
    /// The volatility that gives this price.
    VolatilityAt(f64),
}

impl Request {
    pub(crate) fn route(&self) -> Route {
        Route::new(&self.surface.parameters.option(), Preference::Surface)
    }

    /// What a quote reads from the option's surfaces. `None` for a search for a volatility, which
    /// solves its own, and for the point engine, which needs none.
    pub(crate) fn need(&self) -> Option<Need> {
        match self.wanted {
            _ if self.route().ends_at_point() => None,
            Wanted::Quote(Greeks::Standard) => Some(Need::At(self.point.rate)),
            Wanted::Quote(Greeks::All) => Some(Need::bumped(&self.surface.parameters, self.point)),
            Wanted::VolatilityAt(_) => None,
        }
    }
}

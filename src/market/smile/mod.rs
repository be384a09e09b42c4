//! One surface of volatilities for all the options on a stock, free of arbitrage.
//!
//! Each expiry's European prices are a mixture of Black prices, by the method SANOS of Buehler, Horvath,
//! Kratsios, Limmer and Saqur (arXiv 2601.11209). `docs/smile.md` has the method and what it promises.
//!
//! # Terms
//!
//! - **Moneyness** is the strike over the forward price. A **price** here is that of the option out of the
//!   money, undiscounted and over the forward price.
//! - A **slice** is one expiry's mixture. Each of its **anchors** is the forward price of one Black price, and
//!   has a **weight**. All share one variance, that of the **kernel**.
//! - A quote's **band** runs from its bid to its ask.
//!
//! | Job | File |
//! |---|---|
//! | Between a volatility and a price | [`carry`] |
//! | A slice's prices, and those between slices | [`slice`] |
//! | The volatility of any option | [`surface`] |
//! | From quotes to a surface | [`fit`], by [`anchors`] and a quadratic [`program`] |

mod anchors;
mod carry;
mod fit;
mod program;
mod slice;
mod surface;

pub(crate) use carry::{Carry, TermRate};
pub use fit::{FittedExpiry, SmileFit};
pub(crate) use fit::{QuotedExpiry, SmileQuotes, VolatilityBand};
pub(crate) use slice::SmileSlice;
pub use surface::Smile;

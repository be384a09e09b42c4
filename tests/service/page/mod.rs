//! The explorer page and the plots. What the page does is tested in `web/tests`.

mod files;
mod plot;

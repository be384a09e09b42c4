//! What the cache files a surface under.

use crate::engine::Problem;
use crate::request::surface_id::encode;

/// Equal for problems that share a surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct CacheKey([u8; 32]);

impl CacheKey {
    pub(crate) fn new(Problem { parameters, coverage }: &Problem) -> Self {
        let mut bytes = encode(parameters);
        bytes.push(*coverage as u8);
        Self(blake3::hash(&bytes).into())
    }
}

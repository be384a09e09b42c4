//! The polynomial through a few nodes, as weights on their values.

/// The weights that give the polynomial's value, slope and second derivative at `at`, for each of
/// `nodes` in turn.
pub(crate) fn weights(nodes: &[f64], at: f64) -> impl Iterator<Item = [f64; 3]> {
    (0..nodes.len()).map(move |own| {
        let others = nodes.iter().enumerate().filter(|&(index, _)| index != own);
        let (product, scale) =
            others.fold(([1.0, 0.0, 0.0], 1.0), |(so_far, scale), (_, &node)| {
                let ([value, slope, second], offset) = (so_far, at - node);
                let product =
                    [value * offset, slope * offset + value, second * offset + 2.0 * slope];
                (product, scale * (nodes[own] - node))
            });
        product.map(|term| term / scale)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cubic_is_reproduced_with_its_derivatives() {
        let nodes = [-1.0, 0.2, 0.5, 3.0];
        let sum = |order: usize| -> f64 {
            let terms = super::weights(&nodes, 2.0).zip(nodes);
            terms.map(|(weights, x)| weights[order] * (x * x * x - x)).sum()
        };
        for (order, expected) in [6.0, 11.0, 12.0].into_iter().enumerate() {
            assert!((sum(order) - expected).abs() < 1e-12, "derivative {order}");
        }
    }
}

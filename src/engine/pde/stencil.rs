//! Polynomial interpolation and differentiation on uneven nodes.

/// The weights on the values at `N` neighbouring nodes that give their polynomial, and its first
/// two derivatives, at one point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stencil<const N: usize> {
    /// The index of the first node.
    pub(super) first: usize,
    pub(super) value: [f64; N],
    pub(super) slope: [f64; N],
    pub(super) curvature: [f64; N],
}

impl<const N: usize> Stencil<N> {
    /// The stencil on `nodes[first..first + N]`.
    #[inline(always)]
    pub(super) fn new(nodes: &[f64], first: usize, point: f64) -> Self {
        let nodes = &nodes[first..first + N];
        let mut stencil = Self { first, value: [0.0; N], slope: [0.0; N], curvature: [0.0; N] };
        for (index, &node) in nodes.iter().enumerate() {
            let (mut value, mut slope, mut curvature, mut scale) = (1.0, 0.0, 0.0, 1.0);
            for (other_index, &other) in nodes.iter().enumerate() {
                if other_index != index {
                    curvature = curvature * (point - other) + 2.0 * slope;
                    slope = slope * (point - other) + value;
                    value *= point - other;
                    scale *= node - other;
                }
            }
            let inverse = 1.0 / scale;
            stencil.value[index] = value * inverse;
            stencil.slope[index] = slope * inverse;
            stencil.curvature[index] = curvature * inverse;
        }
        stencil
    }

    /// The stencil on the nodes nearest to `point`, which lies in the cell that starts at node `cell`.
    #[inline(always)]
    pub(super) fn around(nodes: &[f64], cell: usize, point: f64) -> Self {
        Self::new(nodes, (cell + 1).saturating_sub(N / 2).min(nodes.len() - N), point)
    }

    /// The stencil on the nodes nearest to `point`.
    #[inline(always)]
    pub(super) fn near(nodes: &[f64], point: f64) -> Self {
        Self::around(nodes, cell_of(nodes, point), point)
    }

    /// The stencil on the signed spots around `point`. A polynomial would swing wildly at an end of
    /// the axis, or where the spot grows manyfold from node to node. The value is a line there, and
    /// is read so.
    #[inline(always)]
    pub(super) fn along_signed_spots(signed_spots: &[f64], point: f64) -> Self {
        const MOST_GROWTH: f64 = 40.0;
        let (cell, count) = (cell_of(signed_spots, point), signed_spots.len());
        if let Some(first) = (cell + 1).checked_sub(N / 2).filter(|first| first + N <= count) {
            let [a, b] = [first, first + N - 1].map(|node| signed_spots[node].abs());
            if a.max(b) < MOST_GROWTH * a.min(b) {
                return Self::new(signed_spots, first, point);
            }
        }
        let (line, first) = (Stencil::<2>::new(signed_spots, cell, point), cell.min(count - N));
        let mut stencil = Self { first, value: [0.0; N], slope: [0.0; N], curvature: [0.0; N] };
        stencil.value[cell - first..][..2].copy_from_slice(&line.value);
        stencil.slope[cell - first..][..2].copy_from_slice(&line.slope);
        stencil
    }
}

/// The index of the node that starts the cell of `point`, or of the nearest cell.
#[inline]
pub(super) fn cell_of(nodes: &[f64], point: f64) -> usize {
    nodes.partition_point(|&node| node <= point).clamp(1, nodes.len() - 1) - 1
}

#[inline(always)]
pub(super) fn dot<const N: usize>(weights: &[f64; N], values: &[f64; N]) -> f64 {
    weights.iter().zip(values).map(|(weight, value)| weight * value).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cubic_is_read_exactly_from_four_uneven_nodes() {
        let nodes = [-1.0, 0.1, 0.3, 1.0, 2.5, 7.0];
        let stencil = Stencil::<4>::near(&nodes, 0.5);
        let cubes = std::array::from_fn(|index| nodes[stencil.first + index].powi(3));
        assert_eq!(stencil.first, 1);
        assert!((dot(&stencil.value, &cubes) - 0.125).abs() < 1e-14);
        assert!((dot(&stencil.slope, &cubes) - 0.75).abs() < 1e-14);
        assert!((dot(&stencil.curvature, &cubes) - 3.0).abs() < 1e-13);
    }
}

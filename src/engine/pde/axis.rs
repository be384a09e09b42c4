//! The nodes along one axis, spread smoothly by a resolution that varies from place to place.

/// A range, and its resolution: the number of cells per unit of length, as a sum of bell-shaped terms.
#[derive(Debug, Clone)]
pub(super) struct Axis {
    pub(super) low: f64,
    pub(super) high: f64,
    terms: Vec<ResolutionTerm>,
}

#[derive(Debug, Clone, Copy)]
struct ResolutionTerm {
    centre: f64,
    width: f64,
    cells: f64,
    has_long_tails: bool,
}

impl Axis {
    pub(super) fn new(low: f64, high: f64) -> Self {
        Self { low, high, terms: Vec::new() }
    }

    /// Adds cells that are `width / cells` long at `centre`, and beyond `width` grow in proportion
    /// to their distance from it, so that every larger scale is resolved alike.
    pub(super) fn concentrate(&mut self, centre: f64, width: f64, cells: f64) {
        self.terms.push(ResolutionTerm { centre, width, cells, has_long_tails: true });
    }

    /// Adds about `cells` cells, most of them from `low` to `high`.
    pub(super) fn cover(&mut self, low: f64, high: f64, cells: f64) {
        if low < high {
            let (centre, width) = (0.5 * (low + high), 0.6 * (high - low));
            let cells = 0.6 * cells;
            self.terms.push(ResolutionTerm { centre, width, cells, has_long_tails: false });
        }
    }

    /// Multiplies the resolution by `factor` everywhere.
    pub(super) fn scale(&mut self, factor: f64) {
        self.terms.iter_mut().for_each(|term| term.cells *= factor);
    }

    /// Multiplies the resolution by about `factors[i]` from `marks[i]` to the next mark, smoothly.
    pub(super) fn refine_between(&mut self, marks: &[f64], factors: &[f64]) {
        let counts: Vec<_> = marks.iter().map(|&mark| self.count(mark).0).collect();
        for (index, pair) in marks.windows(2).enumerate() {
            let neighbours = &factors[index.saturating_sub(1)..factors.len().min(index + 2)];
            let factor = neighbours.iter().copied().fold(1.0, f64::max);
            if factor > 1.0 {
                let (centre, width) = (0.5 * (pair[0] + pair[1]), (pair[1] - pair[0]).abs());
                let cells = 0.5 * (factor - 1.0) * (counts[index + 1] - counts[index]).abs();
                self.terms.push(ResolutionTerm { centre, width, cells, has_long_tails: false });
            }
        }
    }

    /// The number of cells up to `point`, from an arbitrary origin, and the resolution there.
    fn count(&self, point: f64) -> (f64, f64) {
        self.terms.iter().fold((0.0, 0.0), |(count, resolution), term| {
            let offset = (point - term.centre) / term.width;
            let root = (1.0 + offset * offset).sqrt();
            let (integral, height) = match term.has_long_tails {
                true => ((offset.abs() + root).ln().copysign(offset), 1.0 / root),
                false => (offset / root, 1.0 / (root * root * root)),
            };
            (count + term.cells * integral, resolution + term.cells * height / term.width)
        })
    }

    /// The nodes, with each cell divided by `refinement_factor`. There are at least five cells, and
    /// a node at 0 unless that is next to an end.
    pub(super) fn nodes(&self, refinement_factor: usize) -> Vec<f64> {
        let Self { low, high, .. } = *self;
        let cells = |from: f64, to: f64| self.count(to).0 - self.count(from).0;
        let count = |cells: f64| refinement_factor * cells.ceil() as usize;
        let mut nodes = vec![low];
        if cells(low, 0.0).min(cells(0.0, high)) > 2.0 {
            self.extend(&mut nodes, 0.0, count(cells(low, 0.0)));
            self.extend(&mut nodes, high, count(cells(0.0, high)));
        } else {
            self.extend(&mut nodes, high, count(cells(low, high).max(5.0)));
        }
        nodes
    }

    /// Continues `nodes` to `end`, in `cells` cells.
    fn extend(&self, nodes: &mut Vec<f64>, end: f64, cells: usize) {
        let mut point = nodes[nodes.len() - 1];
        let (mut count, mut resolution) = self.count(point);
        let origin = count;
        let step = (self.count(end).0 - origin) / cells as f64;
        for index in 1..cells {
            // Each node is found by Newton's method, kept within a bracket.
            let (mut below, mut above, target) = (point, end, origin + index as f64 * step);
            for _ in 0..100 {
                let next = point + (target - count) / resolution;
                point = if below < next && next < above { next } else { 0.5 * (below + above) };
                (count, resolution) = self.count(point);
                *if count < target { &mut below } else { &mut above } = point;
                if (count - target).abs() < 1e-9 * step {
                    break;
                }
            }
            nodes.push(point);
        }
        nodes.push(end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_concentration_gives_a_sinh_grid() {
        let end = 0.1 * 2.0_f64.sinh();
        let mut axis = Axis::new(-end, end);
        axis.concentrate(0.0, 0.1, 4.9);
        let nodes = axis.nodes(4);
        assert_eq!(nodes.len(), 81);
        for (index, node) in nodes.iter().enumerate() {
            assert!((node - 0.1 * (0.05 * index as f64 - 2.0).sinh()).abs() < 1e-10);
        }
    }
}

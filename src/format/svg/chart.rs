//! This file draws a line chart as SVG. Its text is ours or a number, so none of it needs escaping.

use std::fmt::{self, Display, Formatter};

use super::scale::{Scale, Unit};

const WIDTH: f64 = 860.0;
const HEIGHT: f64 = 540.0;
/// The edges of the plot. The titles stand above it, and the legend to its right.
const LEFT: f64 = 96.0;
const RIGHT: f64 = 700.0;
const TOP: f64 = 104.0;
const BOTTOM: f64 = 476.0;

/// With more curves than this, the legend is a sample of their colours.
const MOST_LEGEND_ENTRIES: usize = 12;
const LEGEND_LINE_HEIGHT: f64 = 22.0;

/// The colours from the first curve to the last. Each is legible on both backgrounds.
const RAMP: [[f64; 3]; 5] = [
    [59.0, 108.0, 224.0],
    [14.0, 159.0, 168.0],
    [106.0, 168.0, 50.0],
    [226.0, 148.0, 20.0],
    [218.0, 66.0, 88.0],
];

const STYLE: &str = "\
    svg{font:13px system-ui,sans-serif}\
    rect{fill:#fff}text{fill:#4d5868}.title{fill:#17202e;font-size:18px;font-weight:600}\
    .grid{stroke:#e4e8ee}.strike{stroke:#7a8596;stroke-dasharray:5 4}\
    .curve{fill:none;stroke-width:2;stroke-linejoin:round;stroke-linecap:round}\
    .dots{stroke-width:7;stroke-linecap:round}\
    @media(prefers-color-scheme:dark){\
    rect{fill:#161c26}text{fill:#a6b1c2}.title{fill:#e8edf5}.grid{stroke:#2a3342}}";

#[derive(Debug)]
pub(super) struct Curve {
    label: String,
    /// The points from left to right. A value of `None` leaves a gap.
    points: Vec<(f64, Option<f64>)>,
}

impl Curve {
    pub(super) fn new(
        label: String,
        places: &[f64],
        heights: impl Iterator<Item = Option<f64>>,
    ) -> Self {
        let mut points: Vec<_> = places.iter().copied().zip(heights).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points.dedup();
        Self { label, points }
    }

    fn heights(&self) -> impl Iterator<Item = f64> {
        self.points.iter().filter_map(|point| point.1)
    }
}

#[derive(Debug)]
pub(super) struct Chart {
    pub(super) title: String,
    pub(super) notes: [String; 2],
    pub(super) across: Variable,
    pub(super) height: Variable,
    /// The curves in the order of their colours. There must be at least one.
    pub(super) curves: Vec<Curve>,
    /// The strike, which is drawn as a horizontal line.
    pub(super) strike: Option<f64>,
}

impl Display for Chart {
    fn fmt(&self, svg: &mut Formatter<'_>) -> fmt::Result {
        let places = self.curves.iter().flat_map(|curve| &curve.points).map(|point| point.0);
        let heights = || self.curves.iter().flat_map(Curve::heights);
        let x = Scale::holding(places, [LEFT, RIGHT]);
        let y = Scale::holding(heights().chain(self.strike), [BOTTOM, TOP]);

        let Self { title, notes: [parameters, rule], .. } = self;
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}">
<title>{title}</title>
<style>{STYLE}</style>
<rect width="{WIDTH}" height="{HEIGHT}"/>
<text class="title" x="20" y="34">{title}</text>
<text x="20" y="57">{parameters}</text>
<text x="20" y="77">{rule}</text>"#
        )?;
        self.axes(svg, &x, &y)?;
        if let Some(strike) = self.strike {
            writeln!(svg, r#"<path class="strike" d="M{LEFT} {:.1}H{RIGHT}"/>"#, y.pixel(strike))?;
        }
        for (index, curve) in self.curves.iter().enumerate() {
            draw(svg, curve, &self.colour(index), &x, &y)?;
        }
        if heights().next().is_none() {
            let middle = [(LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0 - 8.0];
            text(svg, middle, "middle", "Nothing on this grid triggers exercise.")?;
        }
        self.legend(svg)?;
        writeln!(svg, "</svg>")
    }
}

impl Chart {
    fn axes(&self, svg: &mut Formatter<'_>, x: &Scale, y: &Scale) -> fmt::Result {
        for tick in x.ticks() {
            let pixel = x.pixel(tick);
            writeln!(svg, r#"<path class="grid" d="M{pixel:.1} {TOP}V{BOTTOM}"/>"#)?;
            text(svg, [pixel, BOTTOM + 20.0], "middle", &self.across.unit.write(tick))?;
        }
        for tick in y.ticks() {
            let pixel = y.pixel(tick);
            writeln!(svg, r#"<path class="grid" d="M{LEFT} {pixel:.1}H{RIGHT}"/>"#)?;
            text(svg, [LEFT - 8.0, pixel + 4.0], "end", &self.height.unit.write(tick))?;
        }
        text(svg, [(LEFT + RIGHT) / 2.0, BOTTOM + 46.0], "middle", &self.across.title())?;
        writeln!(svg, r#"<g transform="rotate(-90)">"#)?;
        text(svg, [-(TOP + BOTTOM) / 2.0, 30.0], "middle", &self.height.title())?;
        writeln!(svg, "</g>")
    }

    fn legend(&self, svg: &mut Formatter<'_>) -> fmt::Result {
        let (count, left) = (self.curves.len(), RIGHT + 20.0);
        let entries = count.min(MOST_LEGEND_ENTRIES);
        let mut line = TOP + 4.0;
        let mut entry = |look: &str, label: &str| {
            writeln!(svg, r#"<path {look} d="M{left} {line}h22"/>"#)?;
            text(svg, [left + 30.0, line + 4.0], "start", label)?;
            line += LEGEND_LINE_HEIGHT;
            Ok(())
        };
        for index in (0..entries).map(|entry| entry * (count - 1) / (entries - 1).max(1)) {
            let look = format!(r#"class="curve" stroke="{}""#, self.colour(index));
            entry(&look, &self.curves[index].label)?;
        }
        self.strike.map_or(Ok(()), |_| entry(r#"class="strike""#, "strike"))
    }

    fn colour(&self, index: usize) -> String {
        let place = (index * (RAMP.len() - 1)) as f64 / (self.curves.len() - 1).max(1) as f64;
        let (from, to) = (RAMP[place.floor() as usize], RAMP[place.ceil() as usize]);
        let [red, green, blue] =
            [0, 1, 2].map(|part| (from[part] + place.fract() * (to[part] - from[part])) as u8);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

/// Draws a line through each run of points, and a dot for a point that stands alone.
fn draw(svg: &mut Formatter<'_>, curve: &Curve, colour: &str, x: &Scale, y: &Scale) -> fmt::Result {
    let (mut lines, mut dots) = (String::new(), String::new());
    for run in curve.points.split(|point| point.1.is_none()) {
        let pixels = run.iter().filter_map(|&(place, height)| {
            Some(format!("{:.1},{:.1}", x.pixel(place), y.pixel(height?)))
        });
        match &pixels.collect::<Vec<_>>()[..] {
            [] => {}
            [only] => dots += &format!("M{only}h0"),
            several => lines += &format!("M{}", several.join(" ")),
        }
    }
    for (class, path) in [("curve", lines), ("dots", dots)] {
        if !path.is_empty() {
            let title = format!("<title>{}</title>", curve.label);
            writeln!(svg, r#"<path class="{class}" stroke="{colour}" d="{path}">{title}</path>"#)?;
        }
    }
    Ok(())
}

fn text(svg: &mut Formatter<'_>, [x, y]: [f64; 2], anchor: &str, words: &str) -> fmt::Result {
    writeln!(svg, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{words}</text>"#)
}

/// The quantity that an axis measures.
#[derive(Debug, Clone, Copy)]
pub(super) struct Variable {
    pub(super) name: &'static str,
    pub(super) symbol: &'static str,
    pub(super) unit: Unit,
}

impl Variable {
    pub(super) fn title(self) -> String {
        format!("{} {} ({})", self.name, self.symbol, self.unit.name())
    }

    pub(super) fn at(self, value: f64) -> String {
        format!("{} = {}", self.symbol, self.unit.write(value))
    }
}

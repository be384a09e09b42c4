/** @file Lines, a marker and a readout under the pointer, drawn by uPlot. */

import { colour, element, say } from "../dom.js";
import { axis, extent, labelWidth, write } from "./axes.js";

/** @import { Axis } from "./axes.js" */

/**
 * @typedef {object} Line
 * @property {string} name Its column in a CSV file.
 * @property {string} label
 * @property {string} colour A name in the theme.
 * @property {number[]} xs
 * @property {(number | null)[]} ys A null is a gap.
 * @property {"dashes" | "dots"} [dash]
 * @property {"below" | "above"} [shade]
 * @property {boolean} [hasPoints] Each value is marked.
 * @property {boolean} [isScattered] Its points are not joined.
 * @property {boolean} [isStepped] Each value holds up to the next.
 */

/**
 * A canvas that is clipped to the plot and measured in CSS pixels.
 * @typedef {{ context: CanvasRenderingContext2D, width: number, height: number,
 *   toX: (value: number) => number, toY: (value: number) => number }} Easel
 */

/**
 * @typedef {object} Chart
 * @property {string} description The plot in words, for a screen reader.
 * @property {Axis} x
 * @property {Axis} y
 * @property {Line[]} lines
 * @property {[number, number]} [marker] The current point.
 * @property {(easel: Easel) => void} [paint] A function that draws under the lines.
 * @property {number[]} [snaps] Places on the horizontal axis that draw a pointer nearby to themselves.
 * @property {(x: number, y: number) => string} [read] The readout, in place of the lines' values.
 * @property {(x: number, y: number) => void} [pick] The handler of a click.
 * @property {string} [message] A message to show across the plot.
 */

/** A shade is its line's colour, with this alpha in hexadecimal. */
const SHADE_ALPHA = "26";
const DASHES = { dashes: [7, 4], dots: [2, 3] };
/** More marks than this on a line are drawn smaller. */
const MANY_POINTS = 40;
const SNAP_PIXELS = 5;
/** The room above and below the data, as a share of their range. */
export const MARGIN = 0.06;

/**
 * The lines on one axis: that axis first, and then each line's values where it has them.
 * @param {Line[]} lines
 * @returns {uPlot.AlignedData}
 */
export const aligned = (lines) => uPlot.join(lines.map(({ xs, ys }) => [xs, ys]));

export class Plot {
  #frame = element("div", { class: "plot", role: "img" });
  #message = element("p", { class: "message", hidden: "" });
  #readout = element("p", { class: "readout", hidden: "" });
  /** @type {Chart | undefined} */
  #chart;
  /** @type {uPlot | undefined} */
  #drawn;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    parent.append(this.#frame);
    new ResizeObserver(() => this.#drawn?.setSize(this.#size())).observe(this.#frame);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
      if (this.#chart) this.draw(this.#chart);
    });
  }

  /** @param {Chart} chart */
  draw(chart) {
    const { x, y, lines, marker, pick } = chart;
    const data = lines.length > 0 ? aligned(lines) : [x.range ?? []];
    const heights = [...lines.flatMap((line) => line.ys), marker?.[1] ?? null];
    const [across, up] = [x.range ?? extent([...data[0]], 0), y.range ?? extent(heights, MARGIN)];
    /** @type {uPlot.Options} */
    const options = {
      ...this.#size(),
      padding: [10, x.names ? 30 : 16, 0, 0],
      legend: { show: false },
      cursor: { y: Boolean(chart.read), drag: { x: false, y: false }, points: { size: 7 } },
      scales: { x: { time: false, range: () => extent(across, 0) }, y: { range: () => up } },
      axes: [axis(x, { size: 28, space: 52 }), axis(y, { size: labelWidth, space: 30 })],
      series: [{}, ...lines.map(series)],
      hooks: {
        drawAxes: [(plot) => onEasel(plot, chart.paint)],
        draw: [(plot) => marker && mark(plot, marker)],
        setCursor: [(plot) => this.#read(plot, chart)],
      },
    };
    this.#drawn?.destroy();
    const plot = new uPlot(options, /** @type {uPlot.AlignedData} */ (data), this.#frame);
    plot.over.append(this.#message, this.#readout);
    plot.over.classList.toggle("pickable", Boolean(pick));
    plot.over.onclick = (event) =>
      pick?.(placeAt(plot, chart, event.offsetX), plot.posToVal(event.offsetY, "y"));
    say(this.#message, chart.message ?? "");
    this.#frame.ariaLabel = `${chart.description} ${chart.message ?? ""}`.trim();
    [this.#chart, this.#drawn] = [chart, plot];
  }

  /** @returns {{ width: number, height: number }} The plot's size, which is never 0. */
  #size() {
    return { width: this.#frame.clientWidth || 300, height: this.#frame.clientHeight || 200 };
  }

  /**
   * @param {uPlot} plot
   * @param {Chart} chart
   */
  #read(plot, chart) {
    const { left = -1, top = -1, idx: index } = plot.cursor;
    if (left < 0 || typeof index !== "number") return say(this.#readout, "");
    const values = chart.lines.flatMap(({ label }, line) => {
      const value = plot.data[line + 1][index];
      return typeof value === "number" ? [`${label}: ${write(chart.y, value)}`] : [];
    });
    const place = `${chart.x.name} = ${write(chart.x, plot.data[0][index], 4)}`;
    const text = chart.read?.(placeAt(plot, chart, left), plot.posToVal(top, "y"));
    say(this.#readout, text ?? [place, ...values].join("\n"));
    this.#readout.classList.toggle("left", left > plot.over.clientWidth / 2);
  }
}

/**
 * @param {uPlot} plot
 * @param {Chart} chart
 * @param {number} left The pointer's distance from the plot's left edge.
 * @returns {number}
 */
const placeAt = (plot, { snaps = [] }, left) =>
  snaps.find((place) => Math.abs(plot.valToPos(place, "x") - left) <= SNAP_PIXELS) ??
  plot.posToVal(left, "x");

/**
 * @param {Line} line
 * @returns {uPlot.Series}
 */
function series(line) {
  const stroke = colour(line.colour);
  return {
    stroke,
    width: line.dash || line.hasPoints ? 1.5 : 2,
    dash: line.dash && DASHES[line.dash].map((length) => length * uPlot.pxRatio),
    pxAlign: 0,
    fill: line.shade && stroke + SHADE_ALPHA,
    fillTo: (plot) => plot.scales.y[line.shade === "above" ? "max" : "min"] ?? 0,
    paths: line.isStepped
      ? uPlot.paths.stepped?.({ align: 1 })
      : line.isScattered
        ? () => null
        : undefined,
    points: line.hasPoints
      ? { show: true, size: line.xs.length > MANY_POINTS ? 3.5 : 5.5, fill: stroke }
      : { show: false, size: line.dash ? 3 : 7, fill: stroke, filter: lonePoints },
  };
}

/**
 * The values between two gaps, which no line would show: a call on its dividend date.
 * @param {uPlot} plot
 * @param {number} line
 * @returns {number[] | null}
 */
function lonePoints(plot, line) {
  // Beyond each end is a gap too. Where only another line has a value, this one is undefined.
  const ys = [null, ...plot.data[line], null];
  const lone = [...plot.data[line].keys()].filter(
    (index) => ys[index] === null && typeof ys[index + 1] === "number" && ys[index + 2] === null,
  );
  return lone.length > 0 ? lone : null;
}

/**
 * @param {uPlot} plot
 * @param {((easel: Easel) => void) | undefined} paint
 * @param {number} [bleed] How far it may draw outside the plot.
 */
function onEasel(plot, paint, bleed = 0) {
  const { ctx: context, bbox } = plot;
  const [width, height] = [bbox.width / uPlot.pxRatio, bbox.height / uPlot.pxRatio];
  context.save();
  context.setTransform(uPlot.pxRatio, 0, 0, uPlot.pxRatio, bbox.left, bbox.top);
  context.beginPath();
  context.rect(-bleed, -bleed, width + 2 * bleed, height + 2 * bleed);
  context.clip();
  context.setLineDash([]);
  const toX = (/** @type {number} */ value) => plot.valToPos(value, "x");
  const toY = (/** @type {number} */ value) => plot.valToPos(value, "y");
  paint?.({ context, width, height, toX, toY });
  context.restore();
}

/**
 * @param {uPlot} plot
 * @param {[number, number]} point
 */
function mark(plot, [x, y]) {
  const RADIUS = 5.5;
  const paint = (/** @type {Easel} */ { context, toX, toY }) => {
    context.beginPath();
    context.arc(toX(x), toY(y), RADIUS, 0, 2 * Math.PI);
    [context.fillStyle, context.strokeStyle] = [colour("ink"), colour("card")];
    context.lineWidth = 2;
    context.fill();
    context.stroke();
  };
  onEasel(plot, paint, RADIUS + 1);
}

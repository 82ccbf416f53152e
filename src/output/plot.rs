//! Line plots as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::files::printable;
use crate::format::{prefix, significant};

const PANEL: (u32, u32) = (450, 310);
/// A picture of a solution shows at most this many fields.
pub(super) const MAX_PANELS: usize = 16;
const TITLE_HEIGHT: u32 = 34;
/// Longer lines keep only the extremes of each short stretch.
const MAX_POINTS: usize = 4000;
/// From Okabe and Ito's palette, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Chart<'a, 'b> = ChartContext<'b, SVGBackend<'a>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// An axis with its name, in a unit whose prefix suits its range.
pub(super) struct Axis {
    label: String,
    factor: f64,
    range: Range<f64>,
}

impl Axis {
    pub fn new((name, unit): (&str, &str), [low, high]: [f64; 2]) -> Self {
        let magnitude = low.abs().max(high.abs());
        let (prefix, factor) = match unit {
            "m" | "s" => prefix(magnitude.min(1.0)),
            "Pa" => prefix(magnitude),
            _ => ("", 1.0),
        };
        let label = if unit.is_empty() { name.to_owned() } else { format!("{name} ({prefix}{unit})") };
        Self { label: printable(&label), factor, range: low / factor..high / factor }
    }

    /// How far along the axis a value in SI units lies, from 0 to 1.
    fn part(&self, value: f64) -> f64 {
        (value / self.factor - self.range.start) / (self.range.end - self.range.start)
    }

    /// With the digits that tell neighbouring ticks apart.
    fn tick(&self, value: f64) -> String {
        let span = self.range.end - self.range.start;
        let digits = (value.abs() / span).log10().clamp(0.0, 12.0) as usize + 4;
        significant(if value.abs() < 1e-6 * span { 0.0 } else { value }, digits)
    }
}

/// Draws the frame, ticks and labels of a chart.
pub(super) fn frame<'a, 'b>(
    area: &'b Area<'a>,
    caption: &str,
    [x, y]: [&Axis; 2],
    grid: bool,
) -> Drawn<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(area);
    builder
        .margin_top(26)
        .margin_right(20)
        .margin_bottom(6)
        .margin_left(6)
        .x_label_area_size(38)
        .y_label_area_size(74);
    let mut chart = builder.build_cartesian_2d(x.range.clone(), y.range.clone())?;
    area.draw_text(&printable(caption), &("sans-serif", 17).into(), (80, 8))?;
    chart
        .configure_mesh()
        .x_labels(7)
        .y_labels(7)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(if grid { 0.1 } else { 0.0 }))
        .label_style(("sans-serif", 14))
        .axis_desc_style(("sans-serif", 16))
        .x_label_formatter(&|&value| x.tick(value))
        .y_label_formatter(&|&value| y.tick(value))
        .x_desc(&x.label)
        .y_desc(&y.label)
        .draw()?;
    Ok(chart)
}

/// A titled grid of `count` areas, each of `size` pixels and drawn by `draw`.
pub(super) fn page(
    title: &str,
    size: (u32, u32),
    [count, columns]: [usize; 2],
    mut draw: impl FnMut(usize, &Area<'_>) -> Drawn,
) -> String {
    let mut svg = String::new();
    let rows = count.div_ceil(columns);
    let mut draw_all = || -> Drawn {
        let whole = (size.0 * columns as u32, size.1 * rows as u32 + TITLE_HEIGHT);
        let root = SVGBackend::with_string(&mut svg, whole).into_drawing_area();
        root.fill(&WHITE)?;
        root.draw_text(&printable(title), &("sans-serif", 21).into(), (12, 10))?;
        let areas = root.split_vertically(TITLE_HEIGHT).1.split_evenly((rows, columns));
        areas.iter().take(count).enumerate().try_for_each(|(index, area)| draw(index, area))?;
        root.present()
    };
    draw_all().expect("drawing into a string cannot fail");
    svg
}

struct Series {
    name: String,
    points: Vec<[f64; 2]>,
    /// Drawn as dots, in the colour of the series before.
    is_reference: bool,
}

pub(crate) struct Panel {
    caption: String,
    /// The name and the unit of each axis.
    axes: [(String, String); 2],
    series: Vec<Series>,
}

pub(crate) struct Figure {
    pub title: String,
    pub columns: usize,
    pub panels: Vec<Panel>,
}

impl Figure {
    pub fn to_svg(&self) -> String {
        let mut marks = String::new();
        let svg = page(&self.title, PANEL, [self.panels.len(), self.columns], |index, area| {
            self.panels[index].draw(area, &mut marks)
        });
        // The marks lie on the background, which is the first element, and under the legends.
        svg.replacen("/>\n", &format!("/>\n{marks}"), 1)
    }
}

impl Series {
    /// SVG elements at `pixels`. They are written here because plotters rounds to whole pixels.
    fn marks(&self, pixels: impl Iterator<Item = [f64; 2]>, RGBColor(red, green, blue): RGBColor) -> String {
        let style = format!(r##"fill="none" stroke="#{red:02X}{green:02X}{blue:02X}""##);
        if self.is_reference {
            return pixels
                .map(|[x, y]| format!("<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"2.2\" {style}/>\n"))
                .collect();
        }
        let points: String = pixels.map(|[x, y]| format!("{x:.2},{y:.2} ")).collect();
        format!("<polyline {style} stroke-width=\"1.3\" stroke-linejoin=\"round\" points=\"{points}\"/>\n")
    }
}

fn thinned(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    if points.len() <= MAX_POINTS {
        return points;
    }
    let extremes = |stretch: &[[f64; 2]]| {
        let by_height = |a: &usize, b: &usize| stretch[*a][1].total_cmp(&stretch[*b][1]);
        let [low, high] = [(0..stretch.len()).min_by(by_height), (0..stretch.len()).max_by(by_height)]
            .map(|i| i.unwrap_or(0));
        [stretch[low.min(high)], stretch[low.max(high)]]
    };
    points.chunks(2 * points.len().div_ceil(MAX_POINTS)).flat_map(extremes).collect()
}

impl Panel {
    pub fn new(x: (&str, &str), y: (&str, &str)) -> Self {
        Self {
            caption: String::new(),
            axes: [x, y].map(|axis| (axis.0.into(), axis.1.into())),
            series: Vec::new(),
        }
    }

    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// A series without a name stays out of the legend.
    pub fn line(mut self, name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let points =
            thinned(points.into_iter().filter(|point| point.iter().all(|x| x.abs() < 1e100)).collect());
        self.series.push(Series { name: printable(name), points, is_reference: false });
        self
    }

    /// Dots that the last line should pass through.
    pub fn reference(self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut panel = self.line("", points);
        panel.series.last_mut().into_iter().for_each(|series| series.is_reference = true);
        panel
    }

    fn axis(&self, k: usize, margin: f64) -> Axis {
        let values = || self.series.iter().flat_map(|series| &series.points).map(|point| point[k]);
        let [low, high] = [f64::min, f64::max].map(|pick| values().reduce(pick).unwrap_or(0.0));
        // Round-off on a constant is not worth magnifying.
        let least = if low == 0.0 && high == 0.0 { 1.0 } else { 1e-4 * low.abs().max(high.abs()).max(1e-90) };
        let pad = (margin * (high - low)).max(0.5 * (least - (high - low)));
        Axis::new((&self.axes[k].0, &self.axes[k].1), [low - pad, high + pad])
    }

    /// The lines and dots are added to `marks`.
    fn draw(&self, area: &Area<'_>, marks: &mut String) -> Drawn {
        let axes = [self.axis(0, 0.0), self.axis(1, 0.06)];
        let mut chart = frame(area, &self.caption, [&axes[0], &axes[1]], true)?;
        let (left, bottom) = chart.backend_coord(&(axes[0].range.start, axes[1].range.start));
        let (right, top) = chart.backend_coord(&(axes[0].range.end, axes[1].range.end));
        let between = |from: i32, to: i32, part: f64| f64::from(from) + part * f64::from(to - from);
        let mut colours = COLOURS.into_iter().cycle();
        let mut colour = BLACK;
        let mut corners = [0; 4];
        for series in &self.series {
            let parts = series.points.iter().map(|point| [0, 1].map(|k| axes[k].part(point[k])));
            for [across, up] in parts.clone() {
                if (across - 0.5).abs() > 0.2 && (up - 0.5).abs() > 0.1 {
                    corners[usize::from(across < 0.5) + 2 * usize::from(up < 0.5)] += 1;
                }
            }
            if !series.is_reference {
                colour = colours.next().unwrap_or(BLACK);
            }
            let pixels = parts.map(|[across, up]| [between(left, right, across), between(bottom, top, up)]);
            *marks += &series.marks(pixels, colour);
            if !series.name.is_empty() {
                chart
                    .draw_series(std::iter::empty::<Circle<(f64, f64), i32>>())?
                    .label(&series.name)
                    .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
            }
        }
        if self.series.iter().all(|series| series.name.is_empty()) {
            return Ok(());
        }
        use SeriesLabelPosition::*;
        let emptiest = [UpperRight, UpperLeft, LowerRight, LowerLeft]
            .into_iter()
            .zip(corners)
            .min_by_key(|corner| corner.1);
        let mut legend = chart.configure_series_labels();
        legend.position(emptiest.map_or(UpperRight, |corner| corner.0)).margin(5).legend_area_size(22);
        legend.label_font(("sans-serif", 14)).background_style(WHITE.mix(0.8)).draw()
    }
}

/// Pages below each other.
pub(super) fn stacked(pages: &[String]) -> String {
    let size = |page: &str, name: &str| {
        page.split_once(&format!("{name}=\""))
            .and_then(|after| after.1.split('"').next()?.parse().ok())
            .unwrap_or(0_u32)
    };
    let width = pages.iter().map(|page| size(page, "width")).max().unwrap_or(0);
    let mut height = 0;
    let mut body = String::new();
    for page in pages {
        body += &format!("<g transform=\"translate(0 {height})\">\n{page}</g>\n");
        height += size(page, "height");
    }
    format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" xmlns=\"http://www.w3.org/2000/svg\">\n{body}</svg>\n"
    )
}

//! The points of a sweep as a picture.
//!
//! Only a complete point has a marker and is joined to its neighbours. Any other has a cross on
//! the x axis, its bounds if it has some, and a line under the plot.

use std::error::Error;

use ebrust_project::Status;
use ebrust_project::sweep::Point;
use ebrust_project::words::grouped;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::ruler::Ruler;
use super::{Args, Measure};
use crate::terminal;

const WIDTH: u32 = 700;
const HEAD: u32 = 58;
const BODY: u32 = 400;
const LINE: u32 = 19;
const MOST_NOTES: usize = 6;

/// Okabe and Ito's, which stay apart for the colour-blind, without their yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const GREY: RGBColor = RGBColor(90, 90, 90);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn Error>>;

struct Plot<'a> {
    args: &'a Args,
    points: &'a [Point],
    y: Ruler,
}

pub fn svg(args: &Args, points: &[Point]) -> Result<String, String> {
    let figures = points.iter().filter_map(|point| args.measure.of(point));
    let numbers = figures.flat_map(|figure| [figure.low, figure.high]);
    let values = points.iter().filter_map(|point| args.measure.value(point));
    let plot = Plot { args, points, y: Ruler::upright(numbers.chain(values), args.log) };
    let mut svg = String::new();
    plot.draw(&mut svg).map_err(|error| format!("the plot cannot be drawn: {error}"))?;
    Ok(svg)
}

impl Plot<'_> {
    fn draw(&self, svg: &mut String) -> Drawn {
        let (notes, legend) = (self.notes(), self.legend());
        let longest = legend.iter().map(|label| label.chars().count() as u32).max();
        let width = WIDTH + longest.map_or(0, |longest| 40 + longest * 7);
        let foot = HEAD + BODY.max(LINE * (legend.len() as u32 + 1));
        let size = (width, foot + LINE * notes.len() as u32 + 8);
        let page = SVGBackend::with_string(svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let room = width as usize - 40;
        write(&page, &fitted(&self.title(), room / 9), (20, 14), 21, BLACK)?;
        write(&page, &fitted(&self.method(), room / 6), (20, 39), 15, GREY)?;
        self.chart(&page)?;
        for (series, label) in legend.iter().enumerate() {
            let (x, y) = (WIDTH as i32, (HEAD + LINE * (series as u32 + 1)) as i32);
            page.draw(&PathElement::new([(x, y), (x + 22, y)], colour(series).stroke_width(2)))?;
            marker(&page, (x + 11, y), series)?;
            write(&page, label, (x + 28, y - 5), 15, BLACK)?;
        }
        for (at, note) in notes.iter().enumerate() {
            let y = (foot + LINE * at as u32) as i32;
            write(&page, &fitted(note, room / 6), (20, y), 15, GREY)?;
        }
        Ok(page.present()?)
    }

    fn chart(&self, page: &Area) -> Drawn {
        let axis = &self.args.vary[0];
        let (x, places) = Ruler::across(axis);
        let area = page.clone().shrink((0, HEAD), (WIDTH, BODY));
        let mut chart = ChartBuilder::on(&area)
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(76)
            .build_cartesian_2d(x, self.y.clone())?;
        let scale = if self.args.log { " (log scale)" } else { "" };
        (chart.configure_mesh().bold_line_style(BLACK.mix(0.1)))
            .x_desc(fitted(&axis.name, 80))
            .y_desc(format!("{}{scale}", self.quantity()))
            .label_style(("sans-serif", 15))
            .axis_desc_style(("sans-serif", 17))
            .draw()?;
        for (series, points) in self.points.chunks(places.len()).enumerate() {
            let mut points: Vec<(f64, &Point)> = places.iter().copied().zip(points).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            let heights: Vec<_> =
                points.iter().map(|(x, own)| Some((*x, self.height(own)?))).collect();
            for stretch in
                heights.split(Option::is_none).filter(|own| axis.is_quantity() && own.len() > 1)
            {
                let stretch = stretch.iter().flatten().copied();
                chart.draw_series(LineSeries::new(stretch, colour(series).stroke_width(2)))?;
            }
            for (x, point) in points {
                let pixel = |y: f64| chart.backend_coord(&(x, y));
                if let Some(figure) = self.args.measure.of(point).filter(|own| own.low < own.high) {
                    self.bar(page, [figure.low, figure.high].map(|y| (y, pixel(y))), series)?;
                }
                match self.height(point) {
                    Some(y) => marker(page, pixel(y), series)?,
                    None => page.draw(&Cross::new(
                        pixel(self.y.low),
                        5,
                        colour(series).stroke_width(2),
                    ))?,
                }
            }
        }
        Ok(())
    }

    /// An end that lies off the scale has no cap.
    fn bar(&self, area: &Area, ends: [(f64, (i32, i32)); 2], series: usize) -> Drawn {
        let pixels = ends.map(|(_, pixel)| pixel);
        if pixels[0].1 - pixels[1].1 > 1 {
            area.draw(&PathElement::new(pixels, colour(series)))?;
            for (_, (x, y)) in ends.into_iter().filter(|(end, _)| self.y.shows(*end)) {
                area.draw(&PathElement::new([(x - 5, y), (x + 5, y)], colour(series)))?;
            }
        }
        Ok(())
    }

    fn height(&self, point: &Point) -> Option<f64> {
        self.args.measure.value(point).filter(|value| self.y.shows(*value))
    }

    fn legend(&self) -> Vec<String> {
        let firsts = self.points.iter().step_by(self.args.vary[0].values.len());
        let labels = firsts.map(|point| fitted(&self.args.label(point, 1), 48));
        labels.filter(|label| !label.is_empty()).collect()
    }

    fn notes(&self) -> Vec<String> {
        let note = |point: &Point| {
            let why = match (point.status, self.args.measure.value(point)) {
                (Status::Holds, None) => "no run reaches the goal".into(),
                (Status::Holds, Some(value)) => format!("{value}, which is off the scale"),
                (other, _) => format!("{}: {}", super::word(other), point.reason),
            };
            format!("×  {}: {why}", self.args.label(point, 0))
        };
        let crossed = self.points.iter().filter(|point| self.height(point).is_none());
        let mut notes: Vec<String> = crossed.map(note).collect();
        if notes.len() > MOST_NOTES + 1 {
            let more = notes.split_off(MOST_NOTES).len();
            notes.push(format!("×  and {more} more, which the table gives"));
        }
        notes
    }

    fn title(&self) -> String {
        let usual = || format!("The {} against {}", self.quantity(), self.args.vary[0].name);
        self.args.title.clone().unwrap_or_else(usual)
    }

    fn quantity(&self) -> String {
        match (self.args.measure, self.args.exact.within) {
            (Measure::Probability, Some(most)) => format!("probability within {most} events"),
            (Measure::Probability, None) => "probability".into(),
            (Measure::Cost, _) => "expected cost of the runs that succeed".into(),
        }
    }

    fn method(&self) -> String {
        let machines = self.points.iter().filter_map(|point| point.machine.as_deref());
        let machines = Vec::from_iter(machines.collect::<std::collections::BTreeSet<_>>());
        let method = match self.args.simulate {
            true => {
                let options = self.args.random.options();
                let (runs, percent) =
                    (grouped(&options.runs), (options.confidence * 1e12).round() / 1e10);
                format!(
                    "{runs} runs for each point, seed {}; bars are {percent}% intervals",
                    options.seed
                )
            }
            false => "solved exactly; bars are error bounds".into(),
        };
        format!("{}: {method}", machines.join(", "))
    }
}

fn colour(series: usize) -> RGBColor {
    COLOURS[series % COLOURS.len()]
}

/// Three shapes and seven colours tell 21 series apart.
fn marker(area: &Area, (x, y): (i32, i32), series: usize) -> Drawn {
    let style = colour(series).filled();
    match series % 3 {
        0 => area.draw(&Circle::new((x, y), 4, style))?,
        1 => area.draw(&Rectangle::new([(x - 3, y - 3), (x + 4, y + 4)], style))?,
        _ => area.draw(&TriangleMarker::new((x, y), 5, style))?,
    }
    Ok(())
}

fn write(area: &Area, text: &str, at: (i32, i32), size: u32, colour: RGBColor) -> Drawn {
    Ok(area.draw(&Text::new(text, at, ("sans-serif", size).into_font().color(&colour)))?)
}

/// At most so many characters, all of which XML allows. The library escapes the markup.
pub fn fitted(text: &str, most: usize) -> String {
    let text = terminal::plain(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}");
    match text.chars().count() > most {
        true => text.chars().take(most.saturating_sub(1)).chain(['…']).collect(),
        false => text,
    }
}

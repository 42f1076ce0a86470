//! `sim --html`: one page about one scenario. Its size depends on neither the length of the run nor the stations.

mod charts;
mod diagram;
mod recorder;
mod sketch;

use diagram::{Diagrams, LEGEND, Subject};
use recorder::Excerpt;
pub(crate) use recorder::Recorder;

use super::present::{Figure, Page};
use super::words::{counted, grouped, moment, name, time};
use super::{advice, facts, tables, troubles, verdict};
use crate::network::Outcome;
use crate::report::{Ending, Report, Source};

const MOST_SOURCES: usize = 12;
const MOST_STATIONS: usize = 64;
/// A scenario that is longer, with thousands of positions or entries, is left off the page.
const LONGEST_SCENARIO: usize = 8000;

/// The page. `trace_command` makes the command of this run with more flags.
pub(crate) fn run_page(report: &Report, recorder: &Recorder, trace_command: impl Fn(&[String]) -> String) -> String {
    let mut page = Page::new(report.scenario.title.as_deref().unwrap_or("A simulated network"));
    add_verdict(&mut page, report, trace_command);
    page.facts(&facts::setting(report));
    add_sources(&mut page, report);

    page.add("h2", "Stations");
    page.table(&troubles::stations(report, MOST_STATIONS));
    let (svg, group) = charts::shares(&report.stations);
    let caption = match group {
        1 => "The time that carried each station's delivered frames.".into(),
        _ => format!(
            "A bar is the mean of {group} stations, and its stroke runs from their least share to their greatest."
        ),
    };
    page.figures([Figure { title: "Shares of the line".into(), svg, caption }]);
    page.table(&tables::stations(report));

    add_cable(&mut page, report, recorder);
    page.add("h2", "The whole network");
    page.facts(&facts::results(report));
    page.table(&tables::waits(report));
    if let Some(scenario) = report.scenario.to_toml().ok().filter(|text| text.len() <= LONGEST_SCENARIO) {
        page.folded("The scenario, with every default filled in", &scenario);
    }
    page.finish()
}

fn add_verdict(page: &mut Page, report: &Report, trace_command: impl Fn(&[String]) -> String) {
    let (breaches, all) = (verdict::breaches(report), report.expectations.len() as u64);
    match breaches.len() as u64 {
        _ if report.ended == Ending::Cancelled => page.banner("open", "No verdict: the run was interrupted."),
        0 if report.scenario.expect.is_none() => page.banner("open", "No verdict: the scenario has no [expect] table."),
        0 => page.banner("pass", "Passed: every expectation is met."),
        broken => page.banner("fail", &format!("Failed: {broken} of {} not met.", counted(all, "expectation"))),
    }
    page.table(&verdict::table(report));
    for breach in breaches {
        let first = breach.first.as_ref().map(|(story, _)| format!(" The first: {story}. This command traces it:"));
        page.add("p", &format!("{}.{}", breach.headline, first.unwrap_or_default()));
        breach.first.inspect(|(_, flags)| page.add("pre", &trace_command(flags)));
    }
    advice::warnings(report).iter().for_each(|warning| page.banner("warning", &format!("Warning: {warning}.")));
}

fn add_sources(page: &mut Page, report: &Report) {
    page.add("h2", "Sources");
    page.table(&tables::sources(report));
    page.facts(&troubles::broadcasts(report));
    let figure = |source: &Source| {
        let late = source
            .deadline_s
            .map(|_| format!(" Late: {} of {}.", grouped(source.late), grouped(source.frames.offered)));
        let (count, longest) = (counted(source.latency_s.count, "delivered frame"), time(source.latency_s.max));
        let caption = format!("{count}; the longest took {longest}.{}", late.unwrap_or_default());
        Some(Figure { title: name(&source.name), svg: charts::latency(source)?, caption })
    };
    page.figures(tables::most_telling(report, |_| true, MOST_SOURCES).into_iter().filter_map(figure));
    match tables::bounds(report) {
        Some(table) => page.table(&table),
        None => page.add("p", tables::NO_BOUND),
    }
}

fn add_cable(page: &mut Page, report: &Report, recorder: &Recorder) {
    page.add("h2", "On the cable");
    let Some(start) = recorder.start() else { return page.add("p", "No station sent anything.") };
    let mut text = "Time runs down. A signal is a band that starts at the black stroke of its sender, and reaches \
                    the other stations "
        .to_owned();
    text += match report.scenario.has_hub() {
        true => "through the hub. The hub's own jam is not drawn.",
        false => "later the farther away they are.",
    };
    if recorder.has_thinned {
        text += " Of a collision of many stations, a few signals stand for all.";
    }
    if report.scenario.runs > 1 {
        text += &format!(" The diagrams are of the first of the {} runs.", report.scenario.runs);
    }
    page.add("p", &text);
    page.legend(&LEGEND);
    let diagrams = Diagrams::new(report);
    page.figures(views(report, &diagrams, "start", "The start", &start, None));

    let Some((frame, excerpt)) = &recorder.worst else { return };
    let seconds = |cycles: u64| cycles as f64 / report.scenario.clock_hz();
    let source = frame.source.and_then(|number| report.sources.get(number - 1));
    let source = source.map(|source| format!(" of \"{}\"", name(&source.name))).unwrap_or_default();
    let fate = match frame.outcome {
        Outcome::Delivered => "was delivered",
        Outcome::Failed => "failed",
        Outcome::Lost => "was lost, and reported as sent",
        _ => "still waited",
    };
    let (station, arrival, age) = (frame.station, moment(seconds(frame.arrival)), time(seconds(frame.age)));
    let mut story =
        format!("The worst wait: a frame{source} arrived at station {station} at {arrival}, and {fate} after {age}.");
    if excerpt.cycles.start > frame.arrival && !excerpt.cycles.is_empty() {
        story += " The diagram shows the last part of that.";
    }
    page.add("p", &story);
    if !excerpt.cycles.is_empty() {
        let subject = Some((frame, recorder.deadline(frame)));
        page.figures(views(report, &diagrams, "worst", "The worst wait", excerpt, subject));
    }
}

/// An excerpt, and a close-up of it.
fn views(
    report: &Report,
    diagrams: &Diagrams,
    id: &str,
    title: &str,
    excerpt: &Excerpt,
    subject: Option<Subject>,
) -> Vec<Figure> {
    let figure = |id: &str, title: &str, excerpt: &Excerpt| {
        let caption = format!("Times count from {}.", moment(excerpt.cycles.start as f64 / report.scenario.clock_hz()));
        Figure { title: title.into(), svg: diagrams.draw(id, excerpt, subject), caption }
    };
    let bit = u64::from(report.scenario.cam.config.clocks_per_bit);
    let close_up = excerpt.close_up(subject.map(|(frame, _)| frame.station), diagrams.cable.longest(), bit);
    let close_up = close_up.map(|(excerpt, is_collision)| {
        let title = if is_collision { "Close-up: a collision" } else { "Close-up: a signal begins" };
        figure(&format!("{id}-close-up"), title, &excerpt)
    });
    [figure(id, title, excerpt)].into_iter().chain(close_up).collect()
}

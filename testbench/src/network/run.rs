//! One run of one scenario, in its lanes of a bench: it carries what each part has to tell to the parts that must know.

use std::ops::Range;
use std::sync::Arc;

use csma_cam::TxStatus;

use super::Received;
use super::check::Checks;
use super::common::queue::Queue;
use super::harness::{Deed, Hosts, Limits, LineLevels, Transfer};
use super::plan::{Job, Plan};
use super::schedule::{Course, Drain, Event};
use super::shared::{Env, Placement, Shared};
use super::stimulus::{BitErrors, Cue, Drift, Faults, Notice, Offer, Origin, Playback, Restart, Supply};
use crate::report::{Ending, Measures};
use crate::system::Result;

pub(super) struct Run {
    placement: Placement,
    plan: Arc<Plan>,
    course: Course,
    supply: Supply,
    script: Option<Playback>,
    faults: Faults,
    bit_errors: BitErrors,
    drift: Drift,
    hosts: Hosts,
    checks: Checks,
}

impl Run {
    pub fn new(job: &Job, index: usize, first_lane: usize, shared: &mut Shared) -> Result<Self> {
        let (plan, scheduler) = (&job.plan, &mut shared.agenda.of(index));
        let (stations, seed) = (plan.addresses.len(), job.seed());
        if let Some(clocks) = &mut shared.clocks.hosts {
            clocks.start(first_lane..first_lane + stations, plan.scenario.host_clock_ratio.unwrap_or(1.0));
        }
        let written = |frame_bytes: &usize| frame_bytes + plan.design.parameters().service_bytes() as usize;
        let (shortest_bytes, longest_bytes) = (written(plan.frame_bytes.start()), written(plan.frame_bytes.end()));
        // A buffer frees a frame by stepping through it.
        let freeing_cycles = 4 * longest_bytes as u64 + plan.timing.host.handover;
        Ok(Self {
            placement: Placement { index, lanes: first_lane..first_lane + stations },
            plan: plan.clone(),
            course: Course::default(),
            supply: Supply::new(plan, seed, scheduler),
            script: Playback::open(plan, scheduler)?,
            faults: Faults::new(plan, seed, scheduler),
            bit_errors: BitErrors::new(plan, seed, scheduler),
            drift: Drift::new(plan, seed, first_lane, &mut shared.wire, scheduler),
            hosts: Hosts::new(stations, &shared.ports.host, Limits { shortest_bytes, longest_bytes, freeing_cycles }),
            checks: Checks::new(job, shared.ports.pulses.iter().map(|&(name, _)| name)),
        })
    }

    // What is due.

    pub fn handle(&mut self, event: Event, env: &mut Env) {
        let (plan, placement, now) = (&*self.plan, &self.placement, env.now());
        match event {
            Event::Park => self.park(env),
            _ if self.course.is_over() => {}
            Event::TimeUp => self.close(Ending::Duration, env),
            Event::FaultBegins(index) | Event::FaultEnds(index) => {
                let notices =
                    self.faults.switch(index, event == Event::FaultBegins(index), plan, &mut env.injector(placement));
                self.spread(notices, env);
            }
            Event::FaultWakes { kind, token } => {
                let notices = self.faults.wake(kind, token, plan, &mut env.injector(placement));
                self.spread(notices, env);
            }
            Event::BitErrorDrawn => {
                let heard_since = |station| self.checks.heard(station, now).next().map(|(_, since)| since);
                self.bit_errors.aim(heard_since, plan, &mut env.scheduler(placement));
            }
            Event::BitErrorBegins { station } => {
                let senders = self.checks.heard(station as usize, now).map(|(sender, _)| sender);
                BitErrors::begin(station, senders, plan, &mut env.injector(placement));
            }
            Event::BitErrorEnds { station } => BitErrors::end(station, &mut env.injector(placement)),
            Event::ClockSlips { station } => self.drift.slip(station, &mut env.injector(placement)),
            Event::Arrival { station, feed } => self.arrival(station as usize, feed as usize, env),
            Event::ScriptDue => self.play_script(env),
            Event::SignalGone => self.checks.signal_gone(&mut env.probe(placement)),
            Event::Quiet => self.checks.quiet(&mut env.probe(placement)),
            Event::Watchdog => self.watchdog(env),
            Event::Closing => self.closing(env),
        }
    }

    fn spread(&mut self, notices: Vec<Notice>, env: &mut Env) {
        for notice in notices {
            match notice {
                Notice::Held { station, restart } => self.hold(station, restart, env),
                Notice::Released { station } => {
                    self.hosts.release(station, &mut env.io(&self.placement));
                    self.serve(station, env);
                }
                Notice::OffWire { station, is_on } => self.checks.off_wire(station, is_on),
                Notice::Cut { place, is_on } => self.checks.cut(place, is_on, env.now()),
                Notice::Jammed { station, is_on } => self.checks.jammed(station, is_on, env.now()),
                Notice::Stalled { until } => self.course.note_stall(until),
                Notice::Stall { station, is_on } => {
                    self.hosts.stall(station, is_on, &mut env.io(&self.placement));
                    self.attend(station, env);
                }
                Notice::Flush { station } => {
                    self.hosts.flush(station, true, &mut env.io(&self.placement));
                    self.attend(station, env);
                }
            }
        }
    }

    fn hold(&mut self, station: usize, restart: Restart, env: &mut Env) {
        // A host with a clock of its own has a reset of its own, and is told of the frames that the CAM drops.
        let is_host_reset = restart == Restart::PowerCycle || env.shared.ports.host_clock.is_none();
        self.hosts.hold(station, is_host_reset, &mut env.io(&self.placement));
        self.checks.restart(station, restart, is_host_reset, &mut env.probe(&self.placement));
        for queue in Queue::BOTH {
            while is_host_reset && self.hosts.retire_frame(station, queue) {
                self.frame_done(station, queue, None, env);
            }
        }
        self.close_if_done(env);
        self.serve(station, env);
    }

    fn arrival(&mut self, station: usize, feed: usize, env: &mut Env) {
        if self.course.is_open() {
            let count = self.supply.arrive(station, feed, &self.plan, &mut env.scheduler(&self.placement));
            self.checks.offered(station, Some(self.supply.source(station, feed)), count);
            self.serve(station, env);
            self.close_if_done(env);
        }
    }

    fn play_script(&mut self, env: &mut Env) {
        while self.course.is_open()
            && let Some(script) = &mut self.script
        {
            let cue = script.next(self.supply.given, &self.plan, &mut env.scheduler(&self.placement));
            match cue.map_err(|error| env.shared.fail(error)) {
                Ok(Cue::Frame { station, offer }) => self.give(station, offer, env),
                Ok(Cue::Wait) => return,
                Ok(Cue::End) | Err(()) => {
                    self.script = None;
                    self.close_if_done(env);
                }
            }
        }
    }

    /// Hands a host a frame that the caller or a script has made.
    pub fn give(&mut self, station: usize, offer: Offer, env: &mut Env) {
        self.supply.give(station, offer);
        self.checks.offered(station, None, 1);
        self.serve(station, env);
    }

    /// Has a host begin to write its next frame to each queue, if there is one and the queue is free.
    fn serve(&mut self, station: usize, env: &mut Env) {
        let (now, io) = (env.now(), &mut env.io(&self.placement));
        for &queue in self.plan.queues {
            let wants_more = self.hosts.in_cam(station, queue) < self.plan.saturated_depth;
            if self.hosts.is_free(station, queue)
                && self.course.is_open()
                && let Some(offer) = self.supply.take(station, queue, now, wants_more, &self.plan)
            {
                let service = self.plan.service(offer.source, now.saturating_sub(offer.arrival));
                self.hosts.write(station, queue, service, &offer.bytes, io);
                self.checks.frame_begun(station, queue, offer);
            }
        }
        if let Some(backlog) = io.ports.backlog {
            let in_cam: usize = Queue::BOTH.iter().map(|&queue| self.hosts.in_cam(station, queue)).sum();
            let frames = self.supply.waiting(station, now, &self.plan).saturating_add(in_cam as u64);
            io.write(backlog, station, frames.min(255));
        }
        self.attend(station, env);
    }

    /// Lets the host of a build with frame registers start its next access.
    #[inline]
    pub fn attend(&mut self, station: usize, env: &mut Env) {
        if self.hosts.may_have_frames(station).is_some() && !self.course.is_over() {
            let deed = self.hosts.proceed(station, &mut env.io(&self.placement));
            self.checks.processor_reads(station, self.hosts.may_have_frames(station) == Some(true));
            self.report(station, deed, env);
        }
    }

    fn report(&mut self, station: usize, deed: Option<Deed>, env: &mut Env) {
        match deed {
            None => {}
            Some(Deed::Wrote(queue)) => self.frame_written(station, queue, env),
            Some(Deed::WasRefused(queue)) => {
                self.checks.frame_written(station, queue, &mut env.probe(&self.placement));
                self.retire(station, queue, TxStatus::BadLength as u8, env);
            }
            Some(Deed::Flushed) => self.checks.flushed(station, env.now()),
            Some(Deed::Read(bytes, is_marked)) => {
                self.checks.frame_read(station, &bytes, is_marked, &mut env.probe(&self.placement));
            }
            Some(Deed::WasMisled) => self.checks.spurious_status(),
        }
    }

    // What the stations show.

    /// The CAM reports on the oldest frame of a queue.
    pub fn status(&mut self, station: usize, queue: Queue, status: u8, env: &mut Env) {
        self.hosts.status_shown(station, queue, status, env.now());
        self.retire(station, queue, status, env);
    }

    fn retire(&mut self, station: usize, queue: Queue, status: u8, env: &mut Env) {
        if !self.hosts.retire_frame(station, queue) {
            return self.checks.spurious_status();
        }
        self.frame_done(station, queue, Some(status), env);
        self.serve(station, env);
        self.close_if_done(env);
    }

    fn frame_done(&mut self, station: usize, queue: Queue, status: Option<u8>, env: &mut Env) {
        let origin = self.checks.frame_done(station, queue, status, &mut env.probe(&self.placement));
        if let Some(Origin::Controlled { feed }) = origin {
            self.supply.replace(station, feed, &self.plan, &mut env.scheduler(&self.placement));
        }
        self.close_if_enough(env);
    }

    /// `line_tx` alone has changed.
    #[inline]
    pub fn data_changes(&mut self, station: usize, levels: LineLevels, env: &mut Env) {
        if !self.course.is_over() {
            env.shared.wire.drive(env.now(), self.placement.lanes.start + station, levels.data);
            self.checks.data_changes(station, levels, env.now());
        }
    }

    /// Any of the line outputs have changed.
    pub fn line_changes(&mut self, station: usize, levels: LineLevels, env: &mut Env) {
        if !self.course.is_over() {
            env.shared.wire.claim(env.now(), self.placement.lanes.start + station, levels.claim);
            env.shared.wire.drive(env.now(), self.placement.lanes.start + station, levels.data);
            self.checks.line_changes(station, levels, &mut env.probe(&self.placement));
        }
    }

    /// A PHY's `TX_EN` has changed.
    pub fn enable_changes(&mut self, station: usize, is_on: bool, env: &mut Env) {
        let (now, lane) = (env.now(), self.placement.lanes.start + station);
        let Some(segments) = &mut env.shared.wire.segments else { return };
        segments.enable(now, lane, is_on);
        if !self.course.is_over() {
            if !is_on {
                self.checks.phy_sampled(station, segments.transmission(lane), now);
            }
            let levels = LineLevels { data: false, enable: is_on, claim: false };
            self.checks.line_changes(station, levels, &mut env.probe(&self.placement));
        }
    }

    /// These lanes pulse the `stat_*` port of this number.
    #[inline]
    pub fn pulsed(&mut self, port: usize, lanes: impl Iterator<Item = usize>) {
        let first = self.placement.lanes.start;
        self.checks.pulsed(port, lanes.map(|lane| lane - first));
    }

    /// The host takes the byte on `m_axis` at this edge.
    #[inline]
    pub fn byte_given(&mut self, station: usize, env: &mut Env) {
        self.checks.byte_read(station, env.now());
        if let Some((bytes, is_marked)) = self.hosts.byte_given(station, &env.io(&self.placement)) {
            self.checks.frame_read(station, bytes, is_marked, &mut env.probe(&self.placement));
        }
    }

    /// The last edge has carried something between a host and its CAM.
    #[inline]
    pub fn transfer(&mut self, station: usize, transfer: Transfer, env: &mut Env) {
        let (now, io) = (env.now(), &mut env.io(&self.placement));
        match transfer {
            Transfer::Byte(queue) => {
                if self.hosts.byte_taken(station, queue, io) {
                    self.frame_written(station, queue, env);
                }
            }
            Transfer::Flush => {
                self.hosts.flush(station, false, io);
                self.checks.flushed(station, now);
            }
            Transfer::Bus(transfer) => {
                let deed = self.hosts.bus_transfer(station, transfer, now, io);
                self.report(station, deed, env);
                self.attend(station, env);
            }
        }
    }

    fn frame_written(&mut self, station: usize, queue: Queue, env: &mut Env) {
        self.checks.frame_written(station, queue, &mut env.probe(&self.placement));
        self.serve(station, env);
    }

    // The end.

    /// From now on the run ends as its scenario says.
    pub fn run_to_end(&mut self, env: &mut Env) {
        self.course.begin(&self.plan, &mut env.scheduler(&self.placement));
        self.close_if_enough(env);
        self.close_if_done(env);
    }

    /// Whether a frame is yet to arrive.
    fn has_coming(&self) -> bool {
        self.supply.has_coming() || self.script.is_some()
    }

    /// Whether frames wait, or would if their saturated hosts were not held in reset.
    fn has_waiting(&self, now: u64) -> bool {
        self.checks.counts().done < self.checks.counts().offered
            || !self.has_coming()
                && (0..self.placement.lanes.len()).any(|at| self.supply.waiting(at, now, &self.plan) > 0)
    }

    fn close_if_enough(&mut self, env: &mut Env) {
        let scenario = &self.plan.scenario;
        if scenario.frames.is_some_and(|frames| self.checks.counts().done >= scenario.warmup + frames) {
            self.close(Ending::Frames, env);
        }
    }

    fn close_if_done(&mut self, env: &mut Env) {
        if !self.has_coming() && !self.has_waiting(env.now()) {
            self.close(Ending::TrafficEnded, env);
        }
    }

    fn watchdog(&mut self, env: &mut Env) {
        self.close_if_done(env);
        let (counts, has_waiting) = (self.checks.counts(), self.has_waiting(env.now()));
        if let Some(ending) = self.course.watch(counts, has_waiting, &self.plan, &mut env.scheduler(&self.placement)) {
            self.close(ending, env);
        }
    }

    fn close(&mut self, ending: Ending, env: &mut Env) {
        if self.course.close(ending, &self.plan, &mut env.scheduler(&self.placement)) {
            self.checks.close(ending, env.now());
        }
    }

    fn closing(&mut self, env: &mut Env) {
        match self.course.drain(self.checks.counts(), &self.plan, &mut env.scheduler(&self.placement)) {
            Drain::Going => return,
            Drain::Done => {}
            Drain::Overdue { closed_at } => self.checks.give_up(closed_at, &env.probe(&self.placement)),
        }
        self.finish(env);
    }

    /// Ends the run at once.
    pub fn cancel(&mut self, env: &mut Env) {
        if !self.course.is_over() {
            self.close(Ending::Cancelled, env);
            self.finish(env);
        }
    }

    fn finish(&mut self, env: &mut Env) {
        self.checks.finish(&mut env.probe(&self.placement));
        self.course.finish();
        env.shared.running -= 1;
        // Nothing more counts, not even in this cycle, whether or not other runs keep the bench going.
        env.shared.clocks.stop(self.lanes());
        if env.shared.running > 0 {
            // Idle stations cost the other runs of the bench as little as can be.
            let injector = &mut env.injector(&self.placement);
            for station in 0..self.placement.lanes.len() {
                self.hosts.hold(station, true, &mut injector.io);
                injector.set_unplugged(station, true);
            }
            // Two edges, since a slow clock may miss the first.
            injector.scheduler.after(2, Event::Park);
        }
    }

    fn park(&mut self, env: &mut Env) {
        let io = &mut env.io(&self.placement);
        (0..self.placement.lanes.len()).for_each(|station| io.set(io.ports.reset, station, false));
    }

    // What a caller asks.

    pub fn lanes(&self) -> Range<usize> {
        self.placement.lanes.clone()
    }

    pub fn is_over(&self) -> bool {
        self.course.is_over()
    }

    /// Whether the fate of every frame that has arrived is known.
    pub fn is_settled(&self) -> bool {
        self.checks.is_settled()
    }

    /// How far the run has come, from 0 to 1, and the frames that have been sent or have failed.
    pub fn progress(&self, now: u64) -> (f64, u64) {
        (self.course.progress(self.checks.counts(), now, &self.plan), self.checks.counts().done)
    }

    pub fn take_received(&mut self, station: usize) -> Option<Received> {
        self.checks.take_received(station)
    }

    /// What has been counted so far.
    pub fn measures(&self, shared: &Shared) -> Measures {
        self.checks.measures(shared.agenda.now, |until| self.supply.backlogs(until, &self.plan))
    }
}

//! Moving back and forth in a reduction that can only go forwards.
//!
//! Invariant: at most `MOST_CHECKPOINTS` states are kept, however long the trace is. Any other position
//! is reached by replaying from the checkpoint before it.

const MOST_CHECKPOINTS: usize = 64;

/// A deterministic machine whose state is cheap to save.
pub trait Replay {
    type Snapshot;

    fn save(&self) -> Self::Snapshot;
    fn restore(&mut self, snapshot: &Self::Snapshot);
    /// Makes one step, unless there is none to make.
    fn advance(&mut self) -> bool;
}

pub struct Timeline<Snapshot> {
    /// The states at 0, `interval`, twice that, and so on.
    checkpoints: Vec<Snapshot>,
    interval: u32,
    position: u32,
    furthest: u32,
    is_complete: bool,
}

impl<Snapshot> Timeline<Snapshot> {
    pub fn new(machine: &impl Replay<Snapshot = Snapshot>) -> Self {
        Self {
            checkpoints: vec![machine.save()],
            interval: 16,
            position: 0,
            furthest: 0,
            is_complete: false,
        }
    }

    pub fn position(&self) -> u32 {
        self.position
    }

    /// The furthest position reached so far, and whether the trace ends there.
    pub fn extent(&self) -> (u32, bool) {
        (self.furthest, self.is_complete)
    }

    /// Brings the machine to `target`, or to the end if that comes first.
    pub fn seek(&mut self, machine: &mut impl Replay<Snapshot = Snapshot>, target: u32) {
        let target = if self.is_complete {
            target.min(self.furthest)
        } else {
            target
        };
        let nearest = ((target / self.interval) as usize).min(self.checkpoints.len() - 1);
        if target < self.position || nearest as u32 * self.interval > self.position {
            machine.restore(&self.checkpoints[nearest]);
            self.position = nearest as u32 * self.interval;
        }
        while self.position < target {
            if !machine.advance() {
                self.is_complete = true;
                return;
            }
            self.position += 1;
            self.furthest = self.furthest.max(self.position);
            if self.position == self.checkpoints.len() as u32 * self.interval {
                self.checkpoints.push(machine.save());
            }
            if self.checkpoints.len() > MOST_CHECKPOINTS {
                self.checkpoints = std::mem::take(&mut self.checkpoints)
                    .into_iter()
                    .step_by(2)
                    .collect();
                self.interval *= 2;
            }
        }
    }
}

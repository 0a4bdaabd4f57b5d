//! Checks on the results of calls, and calls of wrapped functions.
//!
//! A check in tail position is not made after its operand, which would keep the frame. It is *deferred*: added
//! to a set that waits in a frame of its own. A loop of tail calls adds the same checks again and again, so
//! that set stays small.
//!
//! Invariant: there is one entry of `deferred` for each frame that returns to `Code::MAKE_CHECKS`.

use super::code::{ARGUMENT, CALLEE, Code, Register};
use super::machine::{Caller, Deferred, Machine, Position};
use crate::casts::{CastId, push_distinct};
use crate::runtime::{Evaluation, Stop};
use crate::value::{Value, Wrapper};
use std::mem::take;

impl Machine<'_, '_> {
    /// Has the result of the running routine checked before it reaches its caller.
    pub(super) fn defer(&mut self, cast: CastId) {
        let frames = self.callers.len();
        if let Some(waiting) = self
            .deferred
            .last_mut()
            .filter(|waiting| waiting.frames == frames)
        {
            return push_distinct(&mut waiting.casts, cast);
        }
        let resume = Position {
            next: Code::MAKE_CHECKS,
            base: self.at.base,
        };
        self.callers.push(Caller { resume, to: 0 });
        self.deferred.push(Deferred {
            frames: frames + 1,
            casts: vec![cast],
        });
    }

    pub(super) fn make_checks(&mut self) -> Evaluation<()> {
        let waiting = self.deferred.pop().ok_or(Stop::Stuck)?;
        let result = self.at.base as usize;
        for &cast in waiting.casts.iter().rev() {
            self.registers[result] = self.runtime.cast(take(&mut self.registers[result]), cast)?;
        }
        Ok(())
    }

    /// Makes a tail call of a wrapper into one of its function, to be tried again.
    pub(super) fn unwrap(&mut self, window: usize, wrapper: &Wrapper) -> Evaluation<()> {
        let mut argument: Value = take(&mut self.registers[window + ARGUMENT as usize]);
        let checks = self.runtime.checks_of_call(wrapper, &argument)?;
        for cast in checks.argument {
            argument = self.runtime.cast(argument, cast)?;
        }
        checks.result.into_iter().for_each(|cast| self.defer(cast));
        self.registers[window + CALLEE as usize] = wrapper.inner.clone();
        self.registers[window + ARGUMENT as usize] = argument;
        self.at.next -= 1;
        Ok(())
    }

    /// Any other call of a wrapper gets a frame, in which it is a tail call.
    pub(super) fn enter_wrapper(&mut self, window: Register, to: Register) {
        self.callers.push(Caller {
            resume: self.at,
            to,
        });
        self.at = Position {
            next: Code::CALL_WRAPPER,
            base: self.at.base + window,
        };
    }
}

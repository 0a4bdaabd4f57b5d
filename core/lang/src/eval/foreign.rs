//! Calls between the machine and a host language (§11.4).
//!
//! A host function may call the program back. Each such call runs on a machine of its own, which shares the
//! runtime and its budgets. Invariant: these nest on the native stack, so their depth is bounded.

use super::code::Code;
use crate::ids::GlobalId;
use crate::problem::Problem;
use crate::program::Meaning;
use crate::runtime::{Arrival, Evaluation, Exported, Failure, Runtime, Stop, print_value};
use crate::source::Location;
use crate::value::{Foreign, Value};
use setwise_report::foreign::{Data, Fault, Guest, GuestFunction, Request, Thrown};
use setwise_types::Type;
use std::rc::Rc;

const DEEPEST_CROSSING: usize = 100;
const LONGEST_EXCEPTION: usize = 200;

/// Applies a function on a new machine.
pub(super) type Apply = fn(&Code, &mut Runtime<'_>, Value, Value) -> Result<Value, Failure>;

/// The program, as the host sees it.
pub(super) struct Server<'s, 'a> {
    pub(super) code: &'s Code,
    pub(super) runtime: &'s mut Runtime<'a>,
    pub(super) apply: Apply,
    /// Behind the latest fault.
    pub(super) last_stop: Option<Stop>,
}

impl Server<'_, '_> {
    pub(super) fn call_host(mut self, foreign: &Foreign, argument: Value) -> Evaluation {
        if self.runtime.crossings >= DEEPEST_CROSSING {
            let message = format!(
                "the program and its host have called each other more than {DEEPEST_CROSSING} times without returning"
            );
            return Err(Problem::limit("callDepth", message).into());
        }
        let name = &foreign.name;
        let wanted = self.runtime.result_for(&foreign.arrows, &argument)?;
        let passed_on: Rc<str> = format!("a function given to {name}").into();
        let arity = foreign.function.arity();
        let arguments =
            self.runtime
                .outward_arguments(argument, foreign.domain, arity, &passed_on)?;
        self.runtime.crossings += 1;
        let outcome = foreign.function.call(arguments, &mut self);
        self.runtime.crossings -= 1;
        let mut convert = |data: &Data, type_, noun: &str| {
            let arrival = Arrival {
                subject: &|| format!("the {noun} of {name}"),
                function_name: name,
            };
            self.runtime.inward(data, type_, &arrival)
        };
        match outcome {
            Ok(data) => convert(&data, wanted, "result"),
            Err(Thrown::Value(data)) => Err(Stop::Raise(convert(&data, Type::ANY, "exception")?)),
            Err(Thrown::Passed) => Err(self.last_stop.unwrap_or_else(|| {
                Problem::internal("the host passed on a fault that it was not given").into()
            })),
        }
    }

    fn global(&self, name: &str) -> Evaluation<GlobalId> {
        let message = match self.runtime.program.names.get(name) {
            Some(&Meaning::Global(global)) if self.runtime.global(global).is_some() => {
                return Ok(global);
            }
            Some(Meaning::Global(_) | Meaning::BrokenValue) => {
                format!("‘{name}’ has no value, because of an error in the program")
            }
            Some(Meaning::Type(_) | Meaning::Parametric(_) | Meaning::BrokenType) => {
                format!("‘{name}’ is a type, and not a value")
            }
            Some(Meaning::Builtin(_)) | None => format!("the program does not define ‘{name}’"),
        };
        Err(Problem::unplaced(setwise_report::Code::Unbound, &message).into())
    }

    fn get(&mut self, name: &str) -> Evaluation<Data> {
        let global = self.global(name)?;
        let value = self
            .runtime
            .global(global)
            .ok_or(Stop::Stuck)?
            .value
            .clone();
        let type_ = self.runtime.program.type_for_host(global)?;
        self.runtime
            .outward(value, type_, &format!("‘{name}’").into())
    }

    fn call(&mut self, function: &GuestFunction, arguments: &Data) -> Evaluation<Data> {
        let exported: &Exported = function.0.downcast_ref().ok_or(Stop::Stuck)?;
        let name = &exported.name;
        let arrival = Arrival {
            subject: &|| format!("the argument of {name}"),
            function_name: &format!("a function given to {name}").into(),
        };
        let argument = self
            .runtime
            .inward_arguments(arguments, exported.domain, &arrival)?;
        let mut promised = Type::EMPTY;
        for arrows in &exported.interfaces {
            let result = self.runtime.result_for(arrows, &argument)?;
            promised = self.runtime.program.types.union(promised, result);
        }
        let result = (self.apply)(self.code, self.runtime, exported.value.clone(), argument)
            .map_err(|failure| failure.stop)?;
        self.runtime.outward(result, promised, name)
    }

    fn fault(&mut self, stop: &Stop) -> Fault {
        let exception = |message: &str| Problem::unplaced(setwise_report::Code::Exception, message);
        let mut raised = None;
        let problem = match stop {
            Stop::Raise(value) => {
                let name = "a function that was raised".into();
                raised = self.runtime.outward(value.clone(), Type::ANY, &name).ok();
                let text = value
                    .to_text(LONGEST_EXCEPTION)
                    .filter(|text| !text.is_empty());
                let printed = || {
                    print_value(self.runtime.program, value, LONGEST_EXCEPTION)
                        .printed
                        .text
                };
                exception(&text.unwrap_or_else(printed))
            }
            Stop::Exit(status) => {
                exception(&format!("the program exited with the status {status}"))
            }
            Stop::Silenced => {
                exception("an earlier phrase has failed, so this call cannot print or write")
            }
            Stop::Stuck => Problem::internal("a checked program got stuck"),
            Stop::Problem(problem) => problem.clone(),
        };
        let code = problem.code();
        let limits = &self.runtime.limits;
        let diagnostic = self
            .runtime
            .program
            .diagnostic(problem, Location::default(), limits);
        Fault {
            code,
            message: diagnostic
                .into_iter()
                .map(|diagnostic| diagnostic.message)
                .collect(),
            exception: raised,
        }
    }
}

impl Guest for Server<'_, '_> {
    fn serve(&mut self, request: Request) -> Result<Data, Fault> {
        let outcome = match request {
            Request::Get { name } => self.get(&name),
            Request::Call {
                function,
                arguments,
            } => self.call(&function, &arguments),
        };
        outcome.map_err(|stop| {
            let fault = self.fault(&stop);
            self.last_stop = Some(stop);
            fault
        })
    }
}

//! What crosses between a program and the language that embeds it (§11.4): plain data, and functions.
//!
//! The *host* is the embedding language and the *guest* is the program. Invariant: data is a flat list
//! whose parts name each other by index, so nothing has to recurse on its depth.

use crate::Code;
use std::any::Any;
use std::rc::Rc;

/// A value of the host. The first node is the whole of it.
#[derive(Clone, Default)]
pub struct Data {
    pub nodes: Vec<Datum>,
}

#[derive(Clone)]
pub enum Datum {
    /// `null` or `undefined`.
    Nothing,
    Boolean(bool),
    Number(f64),
    /// In decimal.
    BigInteger(String),
    Text(String),
    List(Vec<usize>),
    Object(Vec<(String, usize)>),
    HostFunction(Rc<dyn HostFunction>),
    GuestFunction(GuestFunction),
    /// Something that has no counterpart in the guest, as a noun.
    Unconvertible(String),
}

/// A function of the program. Only the session that gave it can call it.
#[derive(Clone)]
pub struct GuestFunction(pub Rc<dyn Any>);

pub trait HostFunction {
    /// How many parameters it declares. A tuple is spread over them.
    fn arity(&self) -> usize;

    /// `arguments` is a list. While the call lasts, `guest` is the way back into the program.
    fn call(&self, arguments: Data, guest: &mut dyn Guest) -> Result<Data, Thrown>;
}

/// How a host function failed.
pub enum Thrown {
    Value(Data),
    /// It let through the latest fault that the guest gave it.
    Passed,
}

pub enum Request {
    /// The value of a top-level name.
    Get { name: String },
    /// `arguments` is a list.
    Call {
        function: GuestFunction,
        arguments: Data,
    },
}

pub trait Guest {
    fn serve(&mut self, request: Request) -> Result<Data, Fault>;
}

/// Why a request has no value.
pub struct Fault {
    pub code: Code,
    pub message: String,
    /// What was raised, if the fault is an exception.
    pub exception: Option<Data>,
}

/// A name that the host provides.
pub struct Import {
    pub name: String,
    /// In the guest's syntax.
    pub type_: String,
    pub value: Data,
}

/// A session that a host can give names to and call.
pub trait Embedded: Guest {
    /// It is declared during the next source, as soon as the names in its type are.
    fn import(&mut self, import: Import);

    /// The names in scope, as TypeScript declarations.
    fn declarations(&mut self) -> Result<String, Fault>;
}

//! Places in the source, errors, and the budget for work on types.

use setwise_report::Code;

/// Byte offsets in one of the texts that a session was given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Location {
    pub(crate) file: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Location {
    pub(crate) fn contains(self, inner: Self) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) code: Code,
    /// Without one, it is about the whole phrase.
    pub(crate) at: Option<Location>,
    /// Empty if it only follows from an earlier fault, and is not to be reported.
    pub(crate) message: String,
    /// A label, a text, and whether that is source.
    pub(crate) details: Vec<(&'static str, String, bool)>,
}

pub(crate) type Fallible<T> = Result<T, Fault>;

impl Fault {
    pub(crate) fn new(code: Code, at: Location, message: impl Into<String>) -> Self {
        Self { code, at: Some(at), message: message.into(), details: Vec::new() }
    }

    pub(crate) fn limit(name: &str, message: impl Into<String>) -> Self {
        Self {
            code: Code::Limit,
            at: None,
            message: message.into(),
            details: vec![("limit", name.to_owned(), false)],
        }
    }

    pub(crate) fn with(mut self, label: &'static str, text: String, is_code: bool) -> Self {
        self.details.push((label, text, is_code));
        self
    }
}

pub(crate) struct Budget(pub(crate) u64);

impl Budget {
    pub(crate) fn spend(&mut self, work: usize) -> Fallible<()> {
        let exhausted = || Fault::limit("typeWork", "these types need more work than the limit allows");
        self.0 = self.0.checked_sub(work as u64).ok_or_else(exhausted)?;
        Ok(())
    }
}

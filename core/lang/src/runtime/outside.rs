//! The one door from a running program to its host.
//!
//! Invariants, which hold however a program comes by `print` or `dump_to_file`:
//! - After a phrase has failed, nothing more is printed or written.
//! - While files are withheld, the program sees them as written, but the host and the report do not.

use super::stop::{Evaluation, Stop};
use setwise_report::Host;
use std::collections::BTreeMap;

/// What programs have printed and written, and what they still may.
#[derive(Default)]
pub(crate) struct Effects {
    output: String,
    /// Whether output belongs to steps, so that the host is not to be given it.
    keeps_output: bool,
    is_silenced: bool,
    /// Whether a limit has cut a phrase short.
    pub(crate) was_cut: bool,
    withholds_files: bool,
    /// The files that the host had no place for.
    written: BTreeMap<String, File>,
    withheld: BTreeMap<String, File>,
    last_withheld: Option<String>,
}

pub(super) struct File {
    pub(super) text: String,
    pub(super) bytes: Vec<u8>,
}

pub(crate) struct Outside<'a> {
    host: &'a mut dyn Host,
    effects: &'a mut Effects,
}

impl Effects {
    /// Starts afresh, but for the files that earlier sources wrote.
    pub(crate) fn begin(&mut self, keeps_output: bool) {
        *self = Self {
            keeps_output,
            written: std::mem::take(&mut self.written),
            ..Self::default()
        };
    }

    /// Lets a viewer see all that one phrase does, without any of it getting out.
    pub(crate) fn begin_viewing(&mut self) {
        self.output.clear();
        self.is_silenced = false;
        self.withholds_files = true;
    }

    pub(crate) fn silence(&mut self) {
        self.is_silenced = true;
    }

    pub(crate) fn withhold_files(&mut self) {
        self.withholds_files = true;
    }

    /// The path of the last file to be withheld, if there was one since this was last asked.
    pub(crate) fn take_last_withheld(&mut self) -> Option<String> {
        self.last_withheld.take()
    }

    pub(crate) fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    /// The text of each file that belongs in the report.
    pub(crate) fn files(&self) -> Option<BTreeMap<String, String>> {
        let texts = self
            .written
            .iter()
            .map(|(path, file)| (path.clone(), file.text.clone()));
        (!self.written.is_empty()).then(|| texts.collect())
    }

    fn own_file(&self, path: &str) -> Option<&File> {
        self.withheld.get(path).or_else(|| self.written.get(path))
    }
}

impl<'a> Outside<'a> {
    pub(super) fn new(host: &'a mut dyn Host, effects: &'a mut Effects) -> Self {
        Self { host, effects }
    }

    pub(super) fn memory_in_use(&self) -> usize {
        self.host.memory_in_use()
    }

    pub(super) fn was_cut(&self) -> bool {
        self.effects.was_cut
    }

    pub(super) fn arguments(&self) -> Vec<String> {
        self.host.arguments()
    }

    pub(super) fn catalogs(&self) -> Vec<String> {
        self.host.catalogs()
    }

    pub(super) fn working_folder(&self) -> Option<String> {
        self.host.working_folder()
    }

    pub(super) fn output(&self) -> &str {
        &self.effects.output
    }

    pub(super) fn restore_output(&mut self, output: &str) {
        output.clone_into(&mut self.effects.output);
    }

    /// `is_room` says whether the output, if it is kept, may grow to a length.
    pub(super) fn print(
        &mut self,
        text: &str,
        is_room: impl FnOnce(&Self, usize) -> Evaluation<()>,
    ) -> Evaluation<()> {
        if self.effects.is_silenced {
            return Err(Stop::Silenced);
        }
        if self.effects.keeps_output || !self.host.on_output(text) {
            is_room(self, self.effects.output.len() + text.len())?;
            self.effects.output.push_str(text);
        }
        Ok(())
    }

    pub(super) fn read(&mut self, path: &str) -> Evaluation<Vec<u8>> {
        match self.effects.own_file(path) {
            Some(file) => Ok(file.bytes.clone()),
            None => self
                .host
                .read(path)
                .map_err(|reason| Stop::raise_text(&format!("cannot read {path}: {reason}"))),
        }
    }

    pub(super) fn is_text(&self, path: &str) -> bool {
        self.effects.own_file(path).is_none() && self.host.is_text(path)
    }

    pub(super) fn write(&mut self, path: &str, file: File) -> Evaluation<()> {
        if self.effects.is_silenced {
            return Err(Stop::Silenced);
        }
        if self.effects.withholds_files {
            self.effects.withheld.insert(path.to_owned(), file);
            self.effects.last_withheld = Some(path.to_owned());
            return Ok(());
        }
        self.hand_over(path, file)
    }

    pub(crate) fn write_withheld_files(&mut self) -> Evaluation<()> {
        let withheld = std::mem::take(&mut self.effects.withheld);
        withheld
            .into_iter()
            .try_for_each(|(path, file)| self.hand_over(&path, file))
    }

    fn hand_over(&mut self, path: &str, file: File) -> Evaluation<()> {
        match self.host.write(path, &file.bytes) {
            Some(outcome) => outcome
                .map_err(|reason| Stop::raise_text(&format!("cannot write {path}: {reason}"))),
            None => {
                self.effects.written.insert(path.to_owned(), file);
                Ok(())
            }
        }
    }
}

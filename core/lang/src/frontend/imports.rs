//! `using`, `open` and `schema`, for the reader. A unit's phrases are read in line, between marks that give them a
//! scope of their own. A schema is a unit whose source is its translation.
//!
//! Invariant: each unit is read once, and to its end before the phrase that asked for it.

use super::reader::{OpenFile, Reader};
use crate::problem::{Fallible, Problem};
use crate::program::Program;
use crate::source::Location;
use crate::syntax::Vocabulary;
use crate::syntax::ast::{Import, NamespaceBinding, Phrase, PhraseForm, UnitStep};
use crate::units::SchemaUnit;
use setwise_report::{Code, Host};
use setwise_xml::Outside;
use setwise_xml::schema::Schema;
use std::rc::Rc;

/// What came of asking for a unit.
enum Loading {
    Done {
        path: String,
    },
    /// Its phrases come first.
    Begun,
}

/// Whether a name is only ever followed by a dot in a phrase, so that the phrase cannot be what binds it.
fn only_qualifies(phrase: &str, name: &str) -> bool {
    let is_letter = |sign: char| sign.is_alphanumeric() || sign == '_';
    phrase.match_indices(name).all(|(start, _)| {
        let after = &phrase[start + name.len()..];
        phrase[..start].ends_with(is_letter)
            || after.starts_with(is_letter)
            || after.starts_with('.')
    })
}

/// The bytes of a source file, marked as UTF-8 if it was given as text, whatever encoding it declares.
fn marked(host: &mut dyn Host, path: &str) -> Result<Vec<u8>, String> {
    let mark = if host.is_text(path) { "\u{FEFF}" } else { "" };
    host.read_source(path)
        .map(|bytes| [mark.as_bytes(), &bytes].concat())
}

/// Reads a schema, and gives the declarations that stand for it.
fn schema_source(
    program: &mut Program,
    host: &mut dyn Host,
    path: &str,
    at: Location,
) -> Fallible<String> {
    let refused = |code, reason: String| {
        Problem::new(code, at, format!("cannot read the schema {path}: {reason}"))
    };
    if !setwise_xml::HAS_READERS {
        return Err(refused(
            Code::IllFormed,
            "this build of Setwise reads none".to_owned(),
        ));
    }
    let bytes = marked(host, path).map_err(|reason| refused(Code::Unbound, reason))?;
    let catalogs = host.catalogs();
    let mut read = |path: &str| marked(host, path).ok();
    let mut outside = Outside::new(path, None, catalogs, &mut read).unconfined();
    let outcome =
        Schema::read(bytes, &mut outside).and_then(|schema| Ok((schema.translate("")?, schema)));
    let (translation, schema) = outcome.map_err(|error| match error.limit {
        Some(limit) => {
            Problem::limit(limit, format!("cannot read the schema {path}: {error}")).or_at(at)
        }
        None => refused(Code::IllFormed, error.to_string()),
    })?;
    let unit = SchemaUnit {
        schema: Rc::new(schema),
        declared: translation.declared.into(),
    };
    program.units.schemas.insert(path.to_owned(), unit);
    Ok(translation.text)
}

impl Reader {
    fn make(&mut self, at: Location, step: UnitStep) {
        self.made.push_back(Phrase::of(at, PhraseForm::Unit(step)));
    }

    pub(super) fn close(&mut self, program: &mut Program) {
        if let Some(OpenFile {
            path: Some(path),
            user: Some(user),
            file,
            ..
        }) = self.open.pop()
        {
            let own = std::mem::replace(&mut program.vocabulary, user);
            program.units.vocabularies.insert(path.clone(), own);
            self.make(
                Location {
                    file,
                    start: 0,
                    end: 0,
                },
                UnitStep::Leave { path },
            );
        }
    }

    fn load(
        &mut self,
        program: &mut Program,
        host: &mut dyn Host,
        file: &str,
        is_schema: bool,
        at: Location,
    ) -> Result<Loading, (Location, Problem)> {
        let path = self.path_of(file, at)?;
        if program.units.vocabularies.contains_key(&path) {
            return Ok(Loading::Done { path });
        }
        let text = if is_schema {
            schema_source(program, host, &path, at).map_err(|problem| (at, problem))?
        } else {
            let missing = |reason| {
                (
                    at,
                    Problem::new(
                        Code::Unbound,
                        at,
                        format!("cannot read the unit {path}: {reason}"),
                    ),
                )
            };
            self.decoded(&host.read_source(&path).map_err(missing)?, &path, at)
        };
        let first = self
            .open
            .iter()
            .position(|open| open.path.as_ref() == Some(&path));
        // The program has no path of its own, so it is recognised by its text.
        if let Some(first) = first.or(program.sources.is_latest_program(&text).then_some(0)) {
            let between = self.open[first + 1..]
                .iter()
                .filter_map(|open| open.path.as_deref());
            let cycle: Vec<&str> = [path.as_str()]
                .into_iter()
                .chain(between)
                .chain([path.as_str()])
                .collect();
            let message = format!("these units need each other: {}", cycle.join(" → "));
            return Err((at, Problem::new(Code::IllFormed, at, message)));
        }
        if let Some(unchecked) = program
            .units
            .schemas
            .get(&path)
            .and_then(|unit| unit.schema.unchecked())
        {
            self.made.push_back(Phrase::unreadable(
                at,
                Problem::new(Code::Unchecked, at, unchecked),
            ));
        }
        let user = std::mem::take(&mut program.vocabulary);
        self.open(program, Some(path), &text, Some(user))?;
        self.make(at, UnitStep::Enter);
        Ok(Loading::Begun)
    }

    /// Lets an alias stand for a unit that has been read.
    fn name(&mut self, program: &mut Program, alias: &str, path: String, at: Location) {
        let vocabulary = &mut program.vocabulary;
        vocabulary.import(&program.units.vocabularies[&path], "", &format!("{alias}."));
        vocabulary.units.insert(alias.to_owned(), path.clone());
        if let Some(unit) = program.units.schemas.get(&path) {
            vocabulary
                .uris
                .insert(alias.to_owned(), unit.schema.target_namespace().to_owned());
        }
        self.make(
            at,
            UnitStep::Name {
                path,
                alias: alias.to_owned(),
            },
        );
    }

    /// A unit by its alias, or else by the name of its file.
    fn unit(
        &mut self,
        program: &mut Program,
        host: &mut dyn Host,
        name: &str,
        at: Location,
    ) -> Result<Loading, (Location, Problem)> {
        match program.vocabulary.units.get(name) {
            Some(path) => Ok(Loading::Done { path: path.clone() }),
            None => self.load(
                program,
                host,
                &format!("{}.cd", name.trim_end_matches(".cd")),
                false,
                at,
            ),
        }
    }

    pub(super) fn import(
        &mut self,
        program: &mut Program,
        host: &mut dyn Host,
        import: &Import,
        at: Location,
    ) -> Result<(), (Location, Problem)> {
        let (alias, loading) = match import {
            Import::Using { alias, unit } => (alias.as_str(), self.unit(program, host, unit, at)?),
            Import::Schema { alias, file } => {
                (alias.as_str(), self.load(program, host, file, true, at)?)
            }
            Import::Open { alias } => {
                let head = alias.split('.').next().unwrap_or(alias);
                (head, self.unit(program, host, head, at)?)
            }
        };
        let Loading::Done { path } = loading else {
            return Ok(());
        };
        self.name(program, alias, path, at);
        if let Import::Open { alias } = import {
            if !program.vocabulary.units.contains_key(alias) {
                return Err((
                    at,
                    Problem::new(Code::Unbound, at, format!("there is no unit ‘{alias}’")),
                ));
            }
            self.open_names(&mut program.vocabulary, alias, at);
        }
        Ok(())
    }

    fn open_names(&mut self, vocabulary: &mut Vocabulary, alias: &str, at: Location) {
        let from = format!("{alias}.");
        let before = vocabulary.clone();
        vocabulary.import(&before, &from, "");
        for (name, uri) in &before.uris {
            if let Some(prefix) = name
                .strip_prefix(&from)
                .filter(|rest| !rest.contains('.') && !before.units.contains_key(name))
            {
                vocabulary.prefixes.insert(prefix.to_owned());
                let binding = NamespaceBinding {
                    prefix: Some(prefix.to_owned()),
                    uri: uri.clone(),
                };
                self.made
                    .push_back(Phrase::of(at, PhraseForm::Namespace(binding)));
            }
        }
        self.make(
            at,
            UnitStep::Open {
                alias: alias.to_owned(),
            },
        );
    }

    /// `u.name` needs no declaration, if `u` means nothing else. Gives whether the phrase must be read again.
    pub(super) fn import_unnamed(
        &mut self,
        program: &mut Program,
        host: &mut dyn Host,
        qualifiers: &std::collections::BTreeSet<String>,
        at: Location,
    ) -> Result<bool, (Location, Problem)> {
        for name in qualifiers {
            if program.names.contains_key(name)
                || program.vocabulary.units.contains_key(name)
                || !only_qualifies(program.sources.text(at), name)
            {
                continue;
            }
            match self.unit(program, host, name, at) {
                Ok(Loading::Done { path }) => self.name(program, name, path, at),
                Ok(Loading::Begun) => {}
                // Without such a file, the name is simply not defined.
                Err((_, problem)) if problem.code() == Code::Unbound => continue,
                Err(failure) => return Err(failure),
            }
            return Ok(true);
        }
        Ok(false)
    }
}

//! What the built-in functions do. Their types are in `predefined`.

use super::outside::File;
use super::{Evaluation, Runtime, Stop};
use crate::builtins::{Builtin, Encoding};
use crate::source::is_url;
use crate::value::{
    Callable, Chunk, Element, Piece, Printed, Printer, SequenceBuilder, Style, Value,
};
use setwise_types::{Integer, Name, Namespace};
use std::rc::Rc;

fn parse_integer(text: &str) -> Option<Integer> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (radix, digits) = match unsigned.get(..2) {
        Some("0x" | "0X") => (16, &unsigned[2..]),
        Some("0o" | "0O") => (8, &unsigned[2..]),
        Some("0b" | "0B") => (2, &unsigned[2..]),
        _ => (10, unsigned),
    };
    let magnitude = Integer::from_str_radix(digits, radix)
        .ok()
        .filter(|_| digits.chars().all(|digit| digit.is_digit(radix)))?;
    Some(if unsigned.len() < text.len() {
        -magnitude
    } else {
        magnitude
    })
}

/// Arguments are `Latin1`: text beyond it is passed as its UTF-8 bytes, as CDuce does.
fn as_latin1(text: &str) -> String {
    if text.chars().all(|next| next <= 'ÿ') {
        text.to_owned()
    } else {
        text.bytes().map(char::from).collect()
    }
}

impl Runtime<'_> {
    /// A file's name. Any argument in it gets back the spelling that it had.
    pub(super) fn path(&mut self, value: &Value) -> Evaluation<String> {
        let restore = |path: String, argument: &String| match as_latin1(argument) {
            spelt if spelt == *argument => path,
            spelt => path.replace(&spelt, argument),
        };
        Ok(self
            .outside
            .arguments()
            .iter()
            .fold(self.text(value)?, restore))
    }

    /// Applies a function that has no code of the program's own.
    pub(crate) fn call_primitive(&mut self, callable: &Callable, argument: &Value) -> Evaluation {
        match callable {
            Callable::Builtin { builtin, first } => {
                self.builtin(*builtin, first.as_ref(), argument)
            }
            Callable::Get(reference) => self.references.read(reference),
            Callable::Set(reference) => {
                self.references.last_touched = reference.number;
                drop(reference.content.replace(argument.clone()));
                Ok(Value::NIL)
            }
            Callable::Closure { .. } | Callable::Wrapped(_) | Callable::Foreign(_) => {
                Err(Stop::Stuck)
            }
        }
    }

    pub(super) fn text(&mut self, value: &Value) -> Evaluation<String> {
        let text = match value.to_text(self.longest_text()) {
            Some(text) => text,
            None if matches!(
                value.pieces().next(),
                Some(Piece::Text(_) | Piece::Item(Value::Char(_)))
            ) =>
            {
                return Err(self.out_of_memory());
            }
            None => return Err(Stop::Stuck),
        };
        self.spend(text.len() / 16).map(|()| text)
    }

    fn text_pair(&mut self, value: &Value) -> Evaluation<(String, String)> {
        let (first, second) = value.split_first().ok_or(Stop::Stuck)?;
        Ok((self.text(&first)?, self.text(&second)?))
    }

    /// `first` is the argument that a built-in of two has been given before.
    fn builtin(&mut self, builtin: Builtin, first: Option<&Value>, argument: &Value) -> Evaluation {
        match builtin {
            Builtin::Raise => Err(Stop::Raise(argument.clone())),
            Builtin::Exit => {
                let status = argument
                    .as_integer()
                    .and_then(|status| u8::try_from(status).ok());
                Err(status.map_or(Stop::Stuck, Stop::Exit))
            }
            Builtin::Flatten => self.flatten(argument),
            Builtin::Aggregate(aggregate) => self.aggregate(aggregate, argument),
            Builtin::IntOf => {
                let text = self.text(argument)?;
                self.allow_integer(text.len() * 3)?;
                parse_integer(&text)
                    .map(Value::from)
                    .ok_or_else(|| self.invalid_argument(builtin.name()))
            }
            Builtin::FloatOf => {
                let float = self.text(argument)?.trim().parse();
                float
                    .map(Value::Float)
                    .map_err(|_| self.invalid_argument(builtin.name()))
            }
            Builtin::StringOf => self.string_of(argument),
            Builtin::CharOfInt => {
                let code = argument.as_integer().ok_or(Stop::Stuck)?;
                let character = u32::try_from(code).ok().and_then(char::from_u32);
                character
                    .map(Value::Char)
                    .ok_or_else(|| self.invalid_argument(builtin.name()))
            }
            Builtin::IntOfChar => {
                let Value::Char(character) = argument else {
                    return Err(Stop::Stuck);
                };
                Ok(Value::Int(u32::from(*character).into()))
            }
            Builtin::MakeAtom => {
                let (uri, local) = self.text_pair(argument)?;
                let namespace = self.program.types.namespace(&uri);
                Ok(Value::Atom(self.program.types.name(namespace, &local)))
            }
            Builtin::AtomOf => {
                let local = self.text(argument)?;
                Ok(Value::Atom(
                    self.program.types.name(Namespace::NONE, &local),
                ))
            }
            Builtin::SplitAtom => {
                let Value::Atom(name) = argument else {
                    return Err(Stop::Stuck);
                };
                let (uri, local) = self.program.types.spelling(*name);
                Ok(Value::pair(Value::string(uri), Value::string(local)))
            }
            Builtin::CdataOf => self.text(argument).map(cdata),
            Builtin::Print(_) => self.print_string(argument),
            Builtin::PrintXml(encoding) => {
                self.print_xml(argument, encoding).map(Value::owned_string)
            }
            Builtin::DumpXml(encoding) => self
                .print_xml(argument, encoding)
                .and_then(|text| self.print(&text)),
            Builtin::LoadXml | Builtin::LoadXmlWithBlanks => self
                .path(argument)
                .and_then(|source| self.load_xml(&source, builtin == Builtin::LoadXmlWithBlanks)),
            Builtin::LoadHtml => self
                .path(argument)
                .and_then(|source| self.load_html(&source)),
            Builtin::LoadFile(encoding) => self
                .path(argument)
                .and_then(|path| self.load_file(&path, encoding)),
            Builtin::DumpToFile(encoding) => match first {
                Some(path) => self.dump_to_file(path, argument, encoding),
                None => self.half_applied(builtin, argument),
            },
            Builtin::Namespaces => self.namespaces(argument),
            Builtin::SetNamespaces => match first {
                Some(table) => self.set_namespaces(table, argument),
                None => self.half_applied(builtin, argument),
            },
            Builtin::Argv => Ok(Value::sequence(
                self.outside
                    .arguments()
                    .iter()
                    .map(|text| Value::string(&as_latin1(text))),
            )),
            Builtin::Getenv => Err(Stop::raise_text(
                "getenv is refused: a program cannot read the environment",
            )),
            Builtin::System => Err(Stop::raise_text(
                "system is refused: a program cannot run commands",
            )),
        }
    }

    fn half_applied(&mut self, builtin: Builtin, argument: &Value) -> Evaluation {
        let [_, interface] = self
            .program
            .predefined
            .arrow(&mut self.program.types, builtin);
        self.program.types.spend(0)?;
        Ok(Value::function(
            interface,
            Callable::Builtin {
                builtin,
                first: Some(argument.clone()),
            },
        ))
    }

    fn print_string(&mut self, string: &Value) -> Evaluation {
        // A string in one piece need not be copied.
        if let Value::Text(offset, chunk) = string
            && chunk.rest.is_atom(Name::NIL)
        {
            return self.print(&chunk.text[*offset as usize..]);
        }
        self.text(string).and_then(|text| self.print(&text))
    }

    fn string_of(&mut self, value: &Value) -> Evaluation {
        let printer = Printer {
            types: &self.program.types,
            notation: &self.program.notation,
            style: Style::Cduce,
            longest: self.longest_text(),
        };
        let Printed { text, is_whole, .. } = printer.print(value);
        self.spend(text.len() / 4)?;
        if !is_whole {
            return Err(self.out_of_memory());
        }
        Ok(Value::string(&text))
    }

    fn flatten(&mut self, sequences: &Value) -> Evaluation {
        let mut result = SequenceBuilder::default();
        for piece in sequences.pieces() {
            self.tick()?;
            let Piece::Item(sequence) = piece else {
                return Err(Stop::Stuck);
            };
            result.splice(sequence.clone());
        }
        Ok(result.finish(Value::NIL))
    }

    fn namespaces(&mut self, element: &Value) -> Evaluation {
        let Value::Element(element) = element else {
            return Err(Stop::Stuck);
        };
        let Some(prefixes) = &element.prefixes else {
            return Err(self.invalid_argument("namespaces"));
        };
        let binding = |(prefix, uri): &(String, String)| {
            Value::pair(Value::string(prefix), Value::string(uri))
        };
        Ok(Value::sequence(prefixes.iter().map(binding)))
    }

    fn set_namespaces(&mut self, table: &Value, element: &Value) -> Evaluation {
        let Value::Element(element) = element else {
            return Err(Stop::Stuck);
        };
        let mut prefixes = Vec::new();
        for piece in table.pieces() {
            let Piece::Item(binding) = piece else {
                return Err(Stop::Stuck);
            };
            prefixes.push(self.text_pair(binding)?);
        }
        let Element {
            tag,
            attributes,
            content,
            ..
        } = &**element;
        Ok(Value::element(
            tag.clone(),
            attributes.clone(),
            content.clone(),
            Some(Rc::new(prefixes)),
        ))
    }

    /// The bytes of a data file. Failing to read it raises a string, which a program can catch.
    pub(super) fn read(&mut self, path: &str) -> Evaluation<Vec<u8>> {
        if self.program.may_write_files && self.outside.was_cut() {
            return Err(Stop::Silenced);
        }
        let bytes = self.outside.read(local_path(path)?)?;
        self.reserve(bytes.len())
            .and_then(|()| self.spend(bytes.len() / 64))
            .map(|()| bytes)
    }

    pub(super) fn is_text(&self, path: &str) -> bool {
        local_path(path).is_ok_and(|path| self.outside.is_text(path))
    }

    fn load_file(&mut self, path: &str, encoding: Encoding) -> Evaluation {
        let bytes = self.read(path)?;
        match (encoding, std::str::from_utf8(&bytes)) {
            (Encoding::Latin1, Ok(text))
                if self.is_text(path) && text.chars().all(|next| next <= 'ÿ') =>
            {
                Ok(Value::string(text))
            }
            (Encoding::Latin1, _) => Ok(Value::string(
                &bytes.iter().copied().map(char::from).collect::<String>(),
            )),
            (Encoding::Utf8, Ok(text)) => {
                Ok(Value::string(text.strip_prefix('\u{FEFF}').unwrap_or(text)))
            }
            (Encoding::Utf8, Err(_)) => Err(Stop::raise_text(&format!(
                "cannot read {path}: it is not UTF-8"
            ))),
        }
    }

    fn dump_to_file(&mut self, path: &Value, text: &Value, encoding: Encoding) -> Evaluation {
        let path = self.path(path)?;
        let text = self.text(text)?;
        let path = local_path(&path)?;
        let bytes = match encoding {
            Encoding::Latin1 => text
                .chars()
                .map(u8::try_from)
                .collect::<Result<_, _>>()
                .map_err(|_| self.invalid_argument("dump_to_file"))?,
            Encoding::Utf8 => text.clone().into_bytes(),
        };
        self.outside.write(path, File { text, bytes })?;
        Ok(Value::NIL)
    }
}

fn cdata(text: String) -> Value {
    if text.is_empty() {
        return Value::NIL;
    }
    Value::Text(
        0,
        Rc::new(Chunk {
            text: text.into(),
            rest: Value::NIL,
            is_cdata: true,
        }),
    )
}

fn local_path(path: &str) -> Evaluation<&str> {
    match is_url(path) {
        true => Err(Stop::raise_text(&format!(
            "the URL {path} is refused: a program cannot use the network. Save it as a file first"
        ))),
        false => Ok(path.strip_prefix("./").unwrap_or(path)),
    }
}

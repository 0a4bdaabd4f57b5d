//! What the built-in functions do. Their types are in `builtins`.

use super::{Evaluation, Runtime, Stop};
use crate::builtins::{Builtin, Encoding};
use crate::value::{Callable, Chunk, Element, Piece, Printed, Printer, SequenceBuilder, Style, Value};
use setwise_types::{Integer, Name, Namespace};
use std::rc::Rc;

/// An exception like any other, so that a program which has a fallback goes on.
fn refusal(message: impl AsRef<str>) -> Stop {
    Stop::Raise(Value::string(message.as_ref()))
}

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
    Some(if unsigned.len() < text.len() { -magnitude } else { magnitude })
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
        Ok(self.host.arguments().iter().fold(self.text(value)?, restore))
    }

    /// Applies a function that has no code of the program's own.
    pub(crate) fn call_primitive(&mut self, callable: &Callable, argument: &Value) -> Evaluation {
        match callable {
            Callable::Builtin { builtin, first } => self.builtin(*builtin, first.as_ref(), argument),
            Callable::Get(reference) => {
                self.last_reference = reference.number;
                Ok(reference.content.borrow().clone())
            }
            Callable::Set(reference) => {
                self.last_reference = reference.number;
                drop(reference.content.replace(argument.clone()));
                Ok(Value::NIL)
            }
            Callable::Closure { .. } => Err(Stop::Stuck),
        }
    }

    pub(super) fn text(&mut self, value: &Value) -> Evaluation<String> {
        let text = match value.to_text(self.longest_text()) {
            Some(text) => text,
            None if matches!(value.pieces().next(), Some(Piece::Text(_) | Piece::Item(Value::Char(_)))) => {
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

    fn emit(&mut self, text: &str) -> Evaluation {
        if self.keeps_output || !self.host.on_output(text) {
            self.reserve(self.output.len() + text.len())?;
            self.output.push_str(text);
        }
        Ok(Value::NIL)
    }

    fn builtin(&mut self, builtin: Builtin, first: Option<&Value>, argument: &Value) -> Evaluation {
        match (builtin, first, argument) {
            (Builtin::DumpToFile(_) | Builtin::SetNamespaces, None, _) => {
                let interface = self.program.predefined.arrow(&mut self.program.types, builtin)[1];
                Ok(Value::function(interface, Callable::Builtin { builtin, first: Some(argument.clone()) }))
            }
            (Builtin::Raise, ..) => Err(Stop::Raise(argument.clone())),
            (Builtin::Exit, _, Value::Int(status)) => {
                Err(u8::try_from(*status).map_or(Stop::Stuck, Stop::Exit))
            }
            (Builtin::Flatten, ..) => self.flatten(argument),
            (Builtin::Print(_), ..)
                if let Value::Text(offset, chunk) = argument
                    && chunk.rest.is_atom(Name::NIL) =>
            {
                self.emit(&chunk.text[*offset as usize..])
            }
            (Builtin::Print(_), ..) => self.text(argument).and_then(|text| self.emit(&text)),
            (Builtin::PrintXml(encoding), ..) => self.print_xml(argument, encoding).map(Value::owned_string),
            (Builtin::DumpXml(encoding), ..) => {
                self.print_xml(argument, encoding).and_then(|text| self.emit(&text))
            }
            (Builtin::LoadXml, ..) => self.path(argument).and_then(|source| self.load_xml(&source)),
            (Builtin::LoadFile(encoding), ..) => {
                self.path(argument).and_then(|path| self.load_file(&path, encoding))
            }
            (Builtin::DumpToFile(encoding), Some(path), _) => self.dump_to_file(path, argument, encoding),
            (Builtin::Namespaces, _, Value::Element(element)) => match &element.prefixes {
                Some(prefixes) => Ok(Value::sequence(
                    prefixes
                        .iter()
                        .map(|(prefix, uri)| Value::pair(Value::string(prefix), Value::string(uri))),
                )),
                None => Err(self.invalid_argument("namespaces")),
            },
            (Builtin::SetNamespaces, Some(table), Value::Element(element)) => {
                self.set_namespaces(table, element)
            }
            (Builtin::Argv, ..) => {
                Ok(Value::sequence(self.host.arguments().iter().map(|text| Value::string(&as_latin1(text)))))
            }
            (Builtin::Getenv, ..) => Err(refusal("getenv is refused: a program cannot read the environment")),
            (Builtin::System, ..) => Err(refusal("system is refused: a program cannot run commands")),
            _ => self.conversion(builtin, argument),
        }
    }

    fn conversion(&mut self, builtin: Builtin, argument: &Value) -> Evaluation {
        let converted = match (builtin, argument) {
            (Builtin::IntOf, _) => {
                let text = self.text(argument)?;
                self.allow_integer(text.len() * 3)?;
                parse_integer(&text).map(Value::from)
            }
            (Builtin::FloatOf, _) => self.text(argument)?.trim().parse().ok().map(Value::Float),
            (Builtin::StringOf, _) => {
                let (types, notation, longest) =
                    (&self.program.types, &*self.program.notation, self.longest_text());
                let Printed { text, is_whole, .. } =
                    Printer { types, notation, style: Style::Cduce, longest }.print(argument);
                self.spend(text.len() / 4)?;
                Some(if is_whole { Value::string(&text) } else { return Err(self.out_of_memory()) })
            }
            (Builtin::CharOfInt, Value::Int(code)) => {
                u32::try_from(*code).ok().and_then(char::from_u32).map(Value::Char)
            }
            (Builtin::CharOfInt, Value::Big(_)) => None,
            (Builtin::IntOfChar, Value::Char(character)) => Some(Value::Int(u32::from(*character).into())),
            (Builtin::MakeAtom, _) => {
                let (uri, local) = self.text_pair(argument)?;
                let namespace = self.program.types.namespace(&uri);
                Some(Value::Atom(self.program.types.name(namespace, &local)))
            }
            (Builtin::AtomOf, _) => Some(Value::Atom(
                self.text(argument).map(|local| self.program.types.name(Namespace::NONE, &local))?,
            )),
            (Builtin::SplitAtom, Value::Atom(name)) => {
                let (uri, local) = self.program.types.spelling(*name);
                Some(Value::pair(Value::string(uri), Value::string(local)))
            }
            (Builtin::CdataOf, _) => Some(match self.text(argument)? {
                text if text.is_empty() => Value::NIL,
                text => {
                    Value::Text(0, Rc::new(Chunk { text: text.into(), rest: Value::NIL, is_cdata: true }))
                }
            }),
            _ => return Err(Stop::Stuck),
        };
        converted.ok_or_else(|| self.invalid_argument(builtin.name()))
    }

    fn flatten(&mut self, sequences: &Value) -> Evaluation {
        let mut result = SequenceBuilder::default();
        for piece in sequences.pieces() {
            self.tick()?;
            let Piece::Item(sequence) = piece else { return Err(Stop::Stuck) };
            result.splice(sequence.clone());
        }
        Ok(result.finish(Value::NIL))
    }

    fn set_namespaces(&mut self, table: &Value, element: &Element) -> Evaluation {
        let mut prefixes = Vec::new();
        for piece in table.pieces() {
            let Piece::Item(binding) = piece else { return Err(Stop::Stuck) };
            prefixes.push(self.text_pair(binding)?);
        }
        let (tag, attributes, content) =
            (element.tag.clone(), element.attributes.clone(), element.content.clone());
        Ok(Value::element(tag, attributes, content, Some(Rc::new(prefixes))))
    }

    /// The bytes of a data file. Failing to read it raises a string, which a program can catch.
    pub(super) fn read(&mut self, path: &str) -> Evaluation<Vec<u8>> {
        let path = local_path(path)?;
        let bytes = self.written.get(path).map_or_else(|| self.host.read(path), |file| Ok(file.1.clone()));
        let bytes =
            bytes.map_err(|reason| Stop::Raise(Value::string(&format!("cannot read {path}: {reason}"))))?;
        self.reserve(bytes.len()).and_then(|()| self.spend(bytes.len() / 64)).map(|()| bytes)
    }

    pub(super) fn is_text(&self, path: &str) -> bool {
        local_path(path).is_ok_and(|path| !self.written.contains_key(path) && self.host.is_text(path))
    }

    fn load_file(&mut self, path: &str, encoding: Encoding) -> Evaluation {
        let bytes = self.read(path)?;
        match (encoding, std::str::from_utf8(&bytes)) {
            (Encoding::Latin1, Ok(text)) if self.is_text(path) && text.chars().all(|next| next <= 'ÿ') => {
                Ok(Value::string(text))
            }
            (Encoding::Latin1, _) => {
                Ok(Value::string(&bytes.iter().copied().map(char::from).collect::<String>()))
            }
            (Encoding::Utf8, Ok(text)) => Ok(Value::string(text.strip_prefix('\u{FEFF}').unwrap_or(text))),
            (Encoding::Utf8, Err(_)) => {
                Err(Stop::Raise(Value::string(&format!("cannot read {path}: it is not UTF-8"))))
            }
        }
    }

    fn dump_to_file(&mut self, path: &Value, text: &Value, encoding: Encoding) -> Evaluation {
        let (path, text) = (self.path(path)?, self.text(text)?);
        let path = local_path(&path)?;
        let bytes = match encoding {
            Encoding::Latin1 => text
                .chars()
                .map(u8::try_from)
                .collect::<Result<_, _>>()
                .map_err(|_| self.invalid_argument("dump_to_file"))?,
            Encoding::Utf8 => text.clone().into_bytes(),
        };
        match self.host.write(path, &bytes) {
            Some(Err(reason)) => {
                return Err(Stop::Raise(Value::string(&format!("cannot write {path}: {reason}"))));
            }
            Some(Ok(())) => {}
            None => drop(self.written.insert(path.to_owned(), (text, bytes))),
        }
        Ok(Value::NIL)
    }
}

pub(crate) fn is_url(path: &str) -> bool {
    path.split_once("://").is_some_and(|(scheme, _)| {
        scheme.len() > 1 && scheme.chars().all(|next| next.is_ascii_alphanumeric())
    })
}

fn local_path(path: &str) -> Evaluation<&str> {
    match is_url(path) {
        true => Err(refusal(format!(
            "the URL {path} is refused: a program cannot use the network. Save it as a file first"
        ))),
        false => Ok(path.strip_prefix("./").unwrap_or(path)),
    }
}

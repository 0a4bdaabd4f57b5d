//! The built-in functions: their names and types. What they do is in `runtime::library`.

use crate::program::Program;
use setwise_types::{Field, Namespace, Record, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Latin1,
    Utf8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Flatten,
    IntOf,
    FloatOf,
    StringOf,
    CharOfInt,
    IntOfChar,
    MakeAtom,
    SplitAtom,
    AtomOf,
    Print(Encoding),
    PrintXml(Encoding),
    DumpXml(Encoding),
    LoadXml,
    LoadHtml,
    LoadFile(Encoding),
    DumpToFile(Encoding),
    Namespaces,
    SetNamespaces,
    CdataOf,
    Raise,
    Exit,
    Argv,
    Getenv,
    System,
}

impl Builtin {
    pub(crate) const ALL: [(&'static str, Self); 29] = [
        ("flatten", Self::Flatten),
        ("int_of", Self::IntOf),
        ("float_of", Self::FloatOf),
        ("string_of", Self::StringOf),
        ("char_of_int", Self::CharOfInt),
        ("int_of_char", Self::IntOfChar),
        ("make_atom", Self::MakeAtom),
        ("split_atom", Self::SplitAtom),
        ("atom_of", Self::AtomOf),
        ("print", Self::Print(Encoding::Latin1)),
        ("print_utf8", Self::Print(Encoding::Utf8)),
        ("print_xml", Self::PrintXml(Encoding::Latin1)),
        ("print_xml_utf8", Self::PrintXml(Encoding::Utf8)),
        ("dump_xml", Self::DumpXml(Encoding::Latin1)),
        ("dump_xml_utf8", Self::DumpXml(Encoding::Utf8)),
        ("load_xml", Self::LoadXml),
        ("load_html", Self::LoadHtml),
        ("load_file", Self::LoadFile(Encoding::Latin1)),
        ("load_file_utf8", Self::LoadFile(Encoding::Utf8)),
        ("dump_to_file", Self::DumpToFile(Encoding::Latin1)),
        ("dump_to_file_utf8", Self::DumpToFile(Encoding::Utf8)),
        ("namespaces", Self::Namespaces),
        ("set_namespaces", Self::SetNamespaces),
        ("cdata_of", Self::CdataOf),
        ("raise", Self::Raise),
        ("exit", Self::Exit),
        ("argv", Self::Argv),
        ("getenv", Self::Getenv),
        ("system", Self::System),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL.into_iter().find(|entry| entry.1 == self).map_or("", |entry| entry.0)
    }

    /// Whether it prints or writes a file.
    pub(crate) fn has_effects(self) -> bool {
        matches!(self, Self::Print(_) | Self::DumpXml(_) | Self::DumpToFile(_))
    }

    /// Its domain and result.
    pub(crate) fn arrow(self, program: &mut Program) -> [Type; 2] {
        let (types, known) = (&mut program.types, program.predefined);
        let (string, latin1) = (types.any_string(), known.latin1);
        let text = |encoding| if encoding == Encoding::Latin1 { latin1 } else { string };
        match self {
            Self::Flatten => [types.star(types.any_sequence()), types.any_sequence()],
            Self::IntOf => [string, Type::INT],
            Self::FloatOf => [string, Type::FLOAT],
            Self::StringOf => [Type::ANY, latin1],
            Self::CharOfInt => [Type::INT, Type::CHAR],
            Self::IntOfChar => [Type::CHAR, Type::INT],
            Self::MakeAtom => [types.pair(string, string), Type::ATOM],
            Self::SplitAtom => [Type::ATOM, types.pair(string, string)],
            Self::AtomOf => [string, Type::ATOM],
            Self::Print(encoding) => [text(encoding), Type::NIL],
            Self::PrintXml(encoding) => [Type::ANY, text(encoding)],
            Self::DumpXml(_) => [Type::ANY, Type::NIL],
            // Wider than CDuce's `Latin1`, so that any file name, and any document after "string:", will do.
            Self::LoadXml => [string, known.any_xml],
            Self::LoadHtml => [string, types.any_sequence()],
            Self::LoadFile(encoding) => [string, text(encoding)],
            Self::DumpToFile(_) => [string, types.arrow(string, Type::NIL)],
            Self::Namespaces => [known.any_xml, known.namespaces],
            Self::SetNamespaces => [known.namespaces, types.arrow(known.any_xml, known.any_xml)],
            Self::CdataOf => [string, string],
            Self::Raise => [Type::ANY, Type::EMPTY],
            Self::Exit => [types.interval(Some(0.into()), Some(255.into())), Type::EMPTY],
            Self::Argv => [Type::NIL, types.star(latin1)],
            Self::Getenv => [latin1, latin1],
            Self::System => {
                let status = types.pair(Type::ATOM, Type::INT);
                let fields = [("stdout", latin1), ("stderr", latin1), ("status", status)];
                let fields =
                    fields.map(|(label, type_)| (types.name(Namespace::NONE, label), Field::required(type_)));
                [latin1, types.record(&Record { fields: fields.into(), others: Type::EMPTY })]
            }
        }
    }

    pub(crate) fn interface(self, program: &mut Program) -> Type {
        let [domain, result] = self.arrow(program);
        program.types.arrow(domain, result)
    }
}

//! The built-in functions: their names. Their types are in `predefined`, and what they do is in
//! `runtime::library`.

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
}

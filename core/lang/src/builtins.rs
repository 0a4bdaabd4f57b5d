//! The built-in functions: their names. Their types are in `predefined`, and what they do is in
//! `runtime::library`.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Latin1,
    Utf8,
}

/// What a query asks of a sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Count,
    Min,
    Max,
    Average,
    Member,
    DistinctValues,
}

impl Aggregate {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Count => "count",
            Self::Min => "min",
            Self::Max => "max",
            Self::Average => "avg",
            Self::Member => "member",
            Self::DistinctValues => "distinct_values",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Flatten,
    Aggregate(Aggregate),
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
    LoadXmlWithBlanks,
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
    /// Whether its result, where it is applied, depends on the type of its argument.
    pub(crate) fn has_own_rule(self) -> bool {
        matches!(
            self,
            Self::Flatten
                | Self::Aggregate(
                    Aggregate::Min
                        | Aggregate::Max
                        | Aggregate::Average
                        | Aggregate::DistinctValues
                )
        )
    }
    pub(crate) const ALL: [Self; 36] = [
        Self::Flatten,
        Self::Aggregate(Aggregate::Count),
        Self::Aggregate(Aggregate::Min),
        Self::Aggregate(Aggregate::Max),
        Self::Aggregate(Aggregate::Average),
        Self::Aggregate(Aggregate::Member),
        Self::Aggregate(Aggregate::DistinctValues),
        Self::IntOf,
        Self::FloatOf,
        Self::StringOf,
        Self::CharOfInt,
        Self::IntOfChar,
        Self::MakeAtom,
        Self::SplitAtom,
        Self::AtomOf,
        Self::Print(Encoding::Latin1),
        Self::Print(Encoding::Utf8),
        Self::PrintXml(Encoding::Latin1),
        Self::PrintXml(Encoding::Utf8),
        Self::DumpXml(Encoding::Latin1),
        Self::DumpXml(Encoding::Utf8),
        Self::LoadXml,
        Self::LoadXmlWithBlanks,
        Self::LoadHtml,
        Self::LoadFile(Encoding::Latin1),
        Self::LoadFile(Encoding::Utf8),
        Self::DumpToFile(Encoding::Latin1),
        Self::DumpToFile(Encoding::Utf8),
        Self::Namespaces,
        Self::SetNamespaces,
        Self::CdataOf,
        Self::Raise,
        Self::Exit,
        Self::Argv,
        Self::Getenv,
        Self::System,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Flatten => "flatten",
            Self::Aggregate(aggregate) => aggregate.name(),
            Self::IntOf => "int_of",
            Self::FloatOf => "float_of",
            Self::StringOf => "string_of",
            Self::CharOfInt => "char_of_int",
            Self::IntOfChar => "int_of_char",
            Self::MakeAtom => "make_atom",
            Self::SplitAtom => "split_atom",
            Self::AtomOf => "atom_of",
            Self::Print(Encoding::Latin1) => "print",
            Self::Print(Encoding::Utf8) => "print_utf8",
            Self::PrintXml(Encoding::Latin1) => "print_xml",
            Self::PrintXml(Encoding::Utf8) => "print_xml_utf8",
            Self::DumpXml(Encoding::Latin1) => "dump_xml",
            Self::DumpXml(Encoding::Utf8) => "dump_xml_utf8",
            Self::LoadXml => "load_xml",
            Self::LoadXmlWithBlanks => "load_xml_with_blanks",
            Self::LoadHtml => "load_html",
            Self::LoadFile(Encoding::Latin1) => "load_file",
            Self::LoadFile(Encoding::Utf8) => "load_file_utf8",
            Self::DumpToFile(Encoding::Latin1) => "dump_to_file",
            Self::DumpToFile(Encoding::Utf8) => "dump_to_file_utf8",
            Self::Namespaces => "namespaces",
            Self::SetNamespaces => "set_namespaces",
            Self::CdataOf => "cdata_of",
            Self::Raise => "raise",
            Self::Exit => "exit",
            Self::Argv => "argv",
            Self::Getenv => "getenv",
            Self::System => "system",
        }
    }
}

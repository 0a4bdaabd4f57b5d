//! The types that every program starts with: those of the built-in functions, and of references (§10.6).

use crate::builtins::{Aggregate, Builtin, Encoding};
use setwise_types::{Equation, Field, Name, Namespace, Record, System, Type, Types};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// Predefined types and labels that the checker and the built-ins need.
#[derive(Clone, Copy)]
pub(crate) struct Predefined {
    pub(crate) byte: Type,
    pub(crate) latin1: Type,
    pub(crate) any_xml: Type,
    pub(crate) namespaces: Type,
    pub(crate) get: Name,
    pub(crate) set: Name,
}

/// The type of a built-in that gives back items of its argument, whose type `item` makes on demand.
pub(crate) fn polymorphic_arrow(
    types: &mut Types,
    builtin: Builtin,
    item: impl FnOnce(&mut Types) -> Type,
) -> Option<Type> {
    let is_extremum = matches!(builtin, Builtin::Aggregate(Aggregate::Min | Aggregate::Max));
    if !is_extremum
        && !matches!(
            builtin,
            Builtin::Flatten | Builtin::Aggregate(Aggregate::DistinctValues)
        )
    {
        return None;
    }
    let item = item(types);
    let items = types.star(item);
    let domain = if builtin == Builtin::Flatten {
        types.star(items)
    } else {
        items
    };
    Some(types.arrow(domain, if is_extremum { item } else { items }))
}

impl Predefined {
    pub(crate) fn new(types: &mut Types) -> Self {
        let byte = types.character_range('\0', '\u{FF}');
        let binding = types.pair(types.any_string(), types.any_string());
        let mut system = System::default();
        let [tag, record, character, nil] =
            [Type::ATOM, Type::RECORD, Type::CHAR, Type::NIL].map(|type_| system.known(type_));
        let content = system.unknown();
        let element = system.add(Equation::Element(tag, record, content));
        let item = system.add(Equation::Union(vec![element, character]));
        let cons = system.add(Equation::Pair(item, content));
        system.define(content, Equation::Union(vec![cons, nil]));
        #[expect(
            clippy::expect_used,
            reason = "the system is fixed, and its recursion goes through a pair"
        )]
        let solution = types.solve(&system).expect("AnyXml is guarded");
        Self {
            byte,
            latin1: types.star(byte),
            any_xml: solution.get(element),
            namespaces: types.star(binding),
            get: types.name(Namespace::NONE, "get"),
            set: types.name(Namespace::NONE, "set"),
        }
    }

    /// The domain and the result of a built-in.
    pub(crate) fn arrow(&self, types: &mut Types, builtin: Builtin) -> [Type; 2] {
        let string = types.any_string();
        let latin1 = self.latin1;
        let text = |encoding| {
            if encoding == Encoding::Latin1 {
                latin1
            } else {
                string
            }
        };
        match builtin {
            Builtin::Flatten => [types.star(types.any_sequence()), types.any_sequence()],
            Builtin::Aggregate(Aggregate::Count) => {
                [types.any_sequence(), types.interval(Some(0.into()), None)]
            }
            Builtin::Aggregate(Aggregate::Min | Aggregate::Max) => {
                [types.any_sequence(), Type::ANY]
            }
            Builtin::Aggregate(Aggregate::Average) => {
                let number = types.union(Type::INT, Type::FLOAT);
                [types.star(number), number]
            }
            Builtin::Aggregate(Aggregate::Member) => {
                [types.pair(Type::ANY, types.any_sequence()), Type::BOOL]
            }
            Builtin::Aggregate(Aggregate::DistinctValues) => [types.any_sequence(); 2],
            Builtin::IntOf => [string, Type::INT],
            Builtin::FloatOf => [string, Type::FLOAT],
            Builtin::StringOf => [Type::ANY, latin1],
            Builtin::CharOfInt => [Type::INT, Type::CHAR],
            Builtin::IntOfChar => [Type::CHAR, Type::INT],
            Builtin::MakeAtom => [types.pair(string, string), Type::ATOM],
            Builtin::SplitAtom => [Type::ATOM, types.pair(string, string)],
            Builtin::AtomOf => [string, Type::ATOM],
            Builtin::Print(encoding) => [text(encoding), Type::NIL],
            Builtin::PrintXml(encoding) => [Type::ANY, text(encoding)],
            Builtin::DumpXml(_) => [Type::ANY, Type::NIL],
            // Wider than CDuce's `Latin1`, so that any file name, and any document after "string:", will do.
            Builtin::LoadXml | Builtin::LoadXmlWithBlanks => [string, self.any_xml],
            Builtin::LoadHtml => [string, types.star(self.any_xml)],
            Builtin::LoadFile(encoding) => [string, text(encoding)],
            Builtin::DumpToFile(_) => [string, types.arrow(string, Type::NIL)],
            Builtin::Namespaces => [self.any_xml, self.namespaces],
            Builtin::SetNamespaces => [self.namespaces, types.arrow(self.any_xml, self.any_xml)],
            Builtin::CdataOf => [string, string],
            Builtin::Raise => [Type::ANY, Type::EMPTY],
            Builtin::Exit => [
                types.interval(Some(0.into()), Some(255.into())),
                Type::EMPTY,
            ],
            Builtin::Argv => [Type::NIL, types.star(latin1)],
            Builtin::Getenv => [latin1, latin1],
            Builtin::System => {
                let status = types.pair(Type::ATOM, Type::INT);
                let fields = [("stdout", latin1), ("stderr", latin1), ("status", status)];
                let fields = fields.map(|(label, type_)| {
                    (types.name(Namespace::NONE, label), Field::required(type_))
                });
                [
                    latin1,
                    types.record(&Record {
                        fields: fields.into(),
                        others: Type::EMPTY,
                    }),
                ]
            }
        }
    }

    pub(crate) fn interface(&self, types: &mut Types, builtin: Builtin) -> Type {
        let [domain, result] = self.arrow(types, builtin);
        types.arrow(domain, result)
    }
}

//! What is known about a program so far: its types, its patterns and the names in scope.

use crate::boundary::Looks;
use crate::builtins::Builtin;
use crate::casts::{Cast, CastId, Casts};
use crate::evidence::Origin;
use crate::generics::{Generics, ParametricId, free_names};
use crate::ids::{FunctionId, GlobalId, TermId, Variable};
use crate::inferred::Proposal;
use crate::patterns::Patterns;
use crate::predefined::{Predefined, XML_NAMESPACE, polymorphic_arrow};
use crate::problem::Problem;
use crate::source::{Location, Sources};
use crate::syntax::Vocabulary;
use crate::term::Function;
use crate::typed::TypedTree;
use crate::value::{Prefixes, Singletons};
use rustc_hash::{FxHashMap, FxHashSet};
use setwise_report::{Answer, Code, Diagnostic, Limits};
use setwise_types::{
    Constructor, Exhausted, Field, Name, Namespace, Notation, Record, Substitution, Type,
    TypeVariable, Types, Writing, Written, is_within,
};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Types and values share one table of names.
#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Type(Type),
    Parametric(ParametricId),
    Global(GlobalId),
    Builtin(Builtin),
    /// Declared by a phrase that has an error.
    BrokenType,
    BrokenValue,
}

/// A name bound by a phrase.
#[derive(Clone)]
pub(crate) struct Global {
    pub(crate) name: String,
    pub(crate) at: Location,
    pub(crate) type_: Type,
    pub(crate) writing: Writing,
    /// Set for a function whose type has not been inferred, or could not be.
    pub(crate) is_unknown: bool,
}

impl Global {
    pub(crate) fn written(&self) -> Written {
        Written {
            type_: self.type_,
            writing: self.writing,
        }
    }
}

/// A type takes no more lines than this in a message or a tooltip, or in a result without a summary.
const MOST_LINES_IN_MESSAGE: usize = 6;
const MOST_LINES_IN_RESULT: usize = 10;

/// A type in a few lines.
pub(crate) enum Brief {
    Exact(String),
    Supertype(String),
}

impl Brief {
    pub(crate) fn marked(self) -> String {
        match self {
            Self::Exact(text) => text,
            Self::Supertype(text) => format!("(* a subtype of *) {text}"),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Binder {
    pub(crate) name: String,
    pub(crate) at: Location,
}

/// A use of a declared type's name.
#[derive(Clone, Copy)]
pub(crate) struct TypeUse {
    pub(crate) at: Location,
    pub(crate) declaration: Location,
}

#[derive(Clone)]
pub(crate) struct Program {
    pub(crate) sources: Sources,
    pub(crate) types: Types,
    pub(crate) predefined: Predefined,
    pub(crate) patterns: Patterns,
    pub(crate) variables: Vec<Binder>,
    pub(crate) globals: Vec<Global>,
    /// The definitions of globals that a test on them can say something about.
    pub(crate) origins: FxHashMap<GlobalId, Rc<Origin>>,
    /// The globals whose narrowing some phrase relies on.
    pub(crate) tested_globals: FxHashSet<GlobalId>,
    pub(crate) names: FxHashMap<String, Meaning>,
    /// The declared type names, prefixes and dialect, which both reading and printing follow.
    pub(crate) notation: Rc<Notation>,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) generics: Generics,
    pub(crate) casts: Casts,
    pub(crate) looks: Looks,
    pub(crate) units: crate::units::Units,
    /// The prefixes that `namespace … in` has bound, for `print_xml` to reuse.
    pub(crate) local_prefixes: FxHashMap<setwise_types::Namespace, String>,
    /// For the declared functions that have been inferred and not yet checked.
    pub(crate) proposals: FxHashMap<TermId, Proposal>,
    /// The phrases that were accepted, for the stepper to learn what arrives at a test.
    pub(crate) accepted: Vec<Rc<TypedTree>>,
    /// The atoms that have been written, to suggest where a backquote is missing.
    pub(crate) atoms: FxHashSet<Name>,
    /// Whether `dump_to_file` has been mentioned.
    pub(crate) may_write_files: bool,
    /// Set by `namespace on`: elements keep the prefixes that were in scope where they were made.
    pub(crate) keeps_prefixes: bool,
    /// Every function of the text, by its id.
    pub(crate) functions: Vec<Rc<Function>>,
    term_count: u32,
    pub(crate) singletons: Singletons,
    /// Where each type was last declared.
    pub(crate) type_declarations: FxHashMap<String, Location>,
    pub(crate) type_uses: Vec<TypeUse>,
}

impl Program {
    pub(crate) fn new() -> Self {
        let mut types = Types::new();
        let predefined = Predefined::new(&mut types);
        let mut program = Self {
            sources: Sources::default(),
            types,
            predefined,
            patterns: Patterns::default(),
            casts: Casts::default(),
            looks: Looks::default(),
            units: Default::default(),
            local_prefixes: FxHashMap::default(),
            variables: Vec::new(),
            globals: Vec::new(),
            names: FxHashMap::default(),
            notation: Rc::default(),
            vocabulary: Vocabulary::default(),
            generics: Generics::default(),
            proposals: FxHashMap::default(),
            accepted: Vec::new(),
            atoms: FxHashSet::default(),
            may_write_files: false,
            keeps_prefixes: false,
            functions: Vec::new(),
            term_count: 0,
            singletons: Singletons::default(),
            type_declarations: FxHashMap::default(),
            type_uses: Vec::new(),
            origins: FxHashMap::default(),
            tested_globals: FxHashSet::default(),
        };
        program.declare_built_ins();
        program
    }

    /// Binds the built-in names and starts the notation afresh. Other names keep their meaning.
    pub(crate) fn declare_built_ins(&mut self) {
        let types = &mut self.types;
        let predefined = self.predefined;
        let mut notation = Notation::default();
        let schema = "http://www.w3.org/2001/XMLSchema";
        for (prefix, uri) in [
            ("xml", XML_NAMESPACE),
            ("xsd", schema),
            ("xsi", &format!("{schema}-instance")),
        ] {
            notation.bind_prefix(prefix, types.namespace(uri));
            self.vocabulary.prefixes.insert(prefix.to_owned());
        }
        let machine_integer = types.interval(
            Some((-(1i64 << 62)).into()),
            Some(((1i64 << 62) - 1).into()),
        );
        let shown = [
            ("Byte", predefined.byte),
            ("Latin1", predefined.latin1),
            ("AnyXml", predefined.any_xml),
        ];
        shown
            .iter()
            .for_each(|&(name, type_)| notation.declare(name, type_));
        let others = [
            ("Any", Type::ANY),
            ("Empty", Type::EMPTY),
            ("Int", Type::INT),
            ("Char", Type::CHAR),
            ("Atom", Type::ATOM),
            ("Float", Type::FLOAT),
            ("Bool", Type::BOOL),
            ("String", types.any_string()),
            ("Pair", Type::PAIR),
            ("Arrow", Type::FUNCTION),
            ("Record", Type::RECORD),
            ("Namespaces", predefined.namespaces),
            ("Caml_int", machine_integer),
        ];
        let type_names = shown
            .into_iter()
            .chain(others)
            .map(|(name, type_)| (name, Meaning::Type(type_)));
        let builtins = Builtin::ALL
            .into_iter()
            .map(|builtin| (builtin.name(), Meaning::Builtin(builtin)));
        self.names.extend(
            type_names
                .chain(builtins)
                .map(|(name, meaning)| (name.to_owned(), meaning)),
        );
        self.notation = Rc::new(notation);
    }

    pub(crate) fn declare(&mut self, name: &str, meaning: Meaning) {
        let previous = self.names.insert(name.to_owned(), meaning);
        match (meaning, previous) {
            (Meaning::Type(type_), None) => {
                Rc::make_mut(&mut self.notation).declare_new(name, type_)
            }
            (Meaning::Type(type_), _) => Rc::make_mut(&mut self.notation).declare(name, type_),
            (Meaning::Parametric(id), _) => Rc::make_mut(&mut self.notation)
                .declare_parametric(name, self.generics.parametric(id).body),
            (_, Some(Meaning::Type(_) | Meaning::Parametric(_))) => {
                Rc::make_mut(&mut self.notation).forget(name)
            }
            _ => {}
        }
    }

    pub(crate) fn add_global(
        &mut self,
        name: &str,
        at: Location,
        Written { type_, writing }: Written,
    ) -> GlobalId {
        let global = GlobalId(self.globals.len());
        self.globals.push(Global {
            name: name.to_owned(),
            at,
            type_,
            writing,
            is_unknown: false,
        });
        self.declare(name, Meaning::Global(global));
        global
    }

    /// Starts a new piece of work on types.
    pub(crate) fn renew_budget(&mut self, limits: &Limits, memory_in_use: usize) {
        self.types.set_budget(limits.type_work);
        self.types
            .set_room(limits.memory.saturating_sub(memory_in_use));
    }

    /// `None` if the problem only follows from one that was reported.
    pub(crate) fn diagnostic(
        &self,
        mut problem: Problem,
        phrase: Location,
        limits: &Limits,
    ) -> Option<Diagnostic> {
        // The store stops in the same way whether it lacks work or room.
        if problem.code() == Code::Limit && self.types.is_full() {
            problem =
                Problem::out_of_memory(limits.memory).or_at(problem.location().unwrap_or(phrase));
        }
        problem.into_diagnostic(&self.sources, phrase)
    }

    pub(crate) fn new_term_id(&mut self) -> TermId {
        self.term_count += 1;
        TermId(self.term_count)
    }

    pub(crate) fn global(&self, global: GlobalId) -> &Global {
        &self.globals[global.0]
    }

    /// Those that still have their name, in the order of their definitions.
    pub(crate) fn visible_globals(&self) -> Vec<GlobalId> {
        let is_visible = |&id: &GlobalId| {
            let global = self.global(id);
            !global.is_unknown
                && matches!(self.names.get(&global.name), Some(&Meaning::Global(own)) if own == id)
        };
        (0..self.globals.len())
            .map(GlobalId)
            .filter(is_visible)
            .collect()
    }

    /// The type at which a host language sees a global: `Any` stands for `Dyn` and for each variable. A weak
    /// variable may yet turn out to be anything, so nothing is assumed of it.
    pub(crate) fn type_for_host(&mut self, global: GlobalId) -> Result<Type, Exhausted> {
        let declared = self.global(global).type_;
        let weak = &self.generics.weak;
        let types = &mut self.types;
        let declared = types.without_abstractions(declared)?;
        let current = types.instantiate(declared, &weak.learnt)?;
        let current = types.without_dynamic(current)?;
        let safe = types.upper_bound(current, |variable| weak.scopes.contains_key(&variable))?;
        let variables = types.variables(safe).into_iter();
        types.instantiate(
            safe,
            &variables.map(|variable| (variable, Type::ANY)).collect(),
        )
    }

    pub(crate) fn function(&self, function: FunctionId) -> &Rc<Function> {
        &self.functions[function.0 as usize]
    }

    pub(crate) fn is_type_name(&self, name: &str) -> bool {
        matches!(
            self.names.get(name),
            Some(Meaning::Type(_) | Meaning::Parametric(_) | Meaning::BrokenType)
        )
    }

    /// The table that an element literal gets here.
    pub(crate) fn prefix_table(&self) -> Prefixes {
        if !self.keeps_prefixes {
            return None;
        }
        let bindings = [("", self.notation.default_namespace)]
            .into_iter()
            .chain(self.notation.prefixes());
        let bindings = bindings
            .filter(|(_, namespace)| *namespace != Namespace::NONE)
            .map(|(prefix, namespace)| (prefix.to_owned(), self.types.uri(namespace).to_owned()));
        Some(Rc::new(bindings.collect()))
    }

    pub(crate) fn binder(&self, variable: Variable) -> &Binder {
        &self.variables[variable.0 as usize]
    }

    pub(crate) fn print(&mut self, type_: impl Into<Written>) -> String {
        self.types.print_written(type_.into(), &self.notation)
    }

    /// `shown` is what messages call its target.
    pub(crate) fn add_cast(&mut self, cast: Cast, shown: Written) -> CastId {
        self.casts
            .add(cast, || self.types.print_written(shown, &self.notation))
    }

    pub(crate) fn print_briefly(&mut self, written: Written) -> Brief {
        match self
            .types
            .print_within(written, &self.notation, MOST_LINES_IN_MESSAGE)
        {
            Some(text) => Brief::Exact(text),
            None => Brief::Supertype(self.types.print_summary(
                written,
                &self.notation,
                MOST_LINES_IN_MESSAGE,
            )),
        }
    }

    /// Gives an answer its exact type and, if that is long, a short supertype.
    pub(crate) fn show_type(&mut self, answer: &mut Answer, written: Written) {
        let text = self.print(written);
        if !is_within(&text, &self.notation, MOST_LINES_IN_RESULT) {
            answer.supertype = Some(self.types.print_summary(
                written,
                &self.notation,
                MOST_LINES_IN_MESSAGE,
            ));
        }
        answer.type_ = Some(text);
    }

    /// The type of a built-in function as a value.
    pub(crate) fn interface(&mut self, builtin: Builtin) -> Type {
        let plain = self.predefined.interface(&mut self.types, builtin);
        match self.polymorphic_interface(builtin) {
            Some(general) => self.types.intersection(general, plain),
            None => plain,
        }
    }

    /// The interface of a closure of which nothing is sure: `'a -> 'b`.
    pub(crate) fn unknown_interface(&mut self) -> Type {
        let [domain, result] = ["a", "b"].map(|name| {
            let variable = self.generics.shared_variable(&mut self.types, name);
            self.types.variable(variable)
        });
        self.types.arrow(domain, result)
    }

    /// The type of a built-in that says the most, if that has a variable.
    pub(crate) fn polymorphic_interface(&mut self, builtin: Builtin) -> Option<Type> {
        if self.types.has_single_arrows() {
            return None;
        }
        let generics = &mut self.generics;
        polymorphic_arrow(&mut self.types, builtin, |types| {
            let variable = generics.shared_variable(types, "a");
            types.variable(variable)
        })
    }

    /// Does some printing in which these variables all have different names. The earlier keep their own.
    pub(crate) fn naming_apart<T>(
        &mut self,
        variables: &[TypeVariable],
        print: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.name_apart(variables);
        let result = print(self);
        self.notation = outer;
        result
    }

    /// The first half of `naming_apart`. It gives the notation to go back to.
    pub(crate) fn name_apart(&mut self, variables: &[TypeVariable]) -> Rc<Notation> {
        let outer = self.notation.clone();
        let distinct: indexmap::IndexSet<TypeVariable> = variables.iter().copied().collect();
        let names: Vec<String> = distinct
            .iter()
            .map(|&variable| self.types.variable_name(variable).to_owned())
            .collect();
        let repeated = distinct
            .iter()
            .enumerate()
            .filter(|&(index, _)| names[..index].contains(&names[index]));
        for ((_, &variable), name) in repeated.zip(free_names(&names)) {
            Rc::make_mut(&mut self.notation).name_variable(variable, &name);
        }
        outer
    }

    pub(crate) fn print_variable(&mut self, variable: TypeVariable) -> String {
        let type_ = self.types.variable(variable);
        self.print(type_)
    }

    /// Each variable that a substitution replaces, and its type.
    pub(crate) fn print_substitution(
        &mut self,
        substitution: &Substitution,
    ) -> BTreeMap<String, String> {
        substitution
            .iter()
            .map(|(variable, type_)| (self.print_variable(variable), self.print(type_)))
            .collect()
    }

    /// The interfaces of the `get` and `set` of a reference (§10.6).
    pub(crate) fn accessors(&mut self, content: Type) -> [(Name, Type); 2] {
        let get = self.types.arrow(Type::NIL, content);
        let set = self.types.arrow(content, Type::NIL);
        [(self.predefined.get, get), (self.predefined.set, set)]
    }

    /// The labels that `e.{ a b }` lists, which are held as the type of a record with those fields.
    pub(crate) fn listed_labels(&mut self, record: Type) -> Vec<Name> {
        match self.types.constructor(record) {
            Some(Constructor::Record(record)) => {
                record.fields.iter().map(|&(label, _)| label).collect()
            }
            Some(_) | None => Vec::new(),
        }
    }

    pub(crate) fn closed_record(&mut self, fields: impl IntoIterator<Item = (Name, Type)>) -> Type {
        let fields = fields
            .into_iter()
            .map(|(label, type_)| (label, Field::required(type_)))
            .collect();
        self.types.record(&Record {
            fields,
            others: Type::EMPTY,
        })
    }
}

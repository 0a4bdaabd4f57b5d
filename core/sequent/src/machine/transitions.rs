//! The rules of the machines, with their names in the paper and a sentence for each.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Transition {
    Descend,
    Let,
    Mu,
    Catch,
    Tp,
    Jump,
    Force,
    Restore,
    LetForced,
    Beta,
    BetaNef,
    BetaTerm,
    Case,
    Split,
    Dest,
    Refl,
    OpenInjection,
    OpenPair,
    OpenExistential,
    DelayFix,
    DelayCofix,
    Look,
    FixZero,
    FixSuccessor,
    Cofix,
    Apply,
    Witness,
    RecZero,
    RecSuccessor,
    Name,
    CoTp,
    SplitExistential,
    IndexFix,
    IndexCofix,
    DelimitTerm,
    Push,
    Successor,
    IndexRec,
    BindArgument,
    LetTerm,
    Grab,
    Match,
}

const STORED: &str = "the value is stored for every later use, and the cells after it are put back";
const SUBSTITUTED: &str = "the term is substituted for the parameter";
const TAKEN_APART: &str = "the context takes the value apart, and its proofs go in the store";
const OPENED: &str = "the proofs inside the constructor are evaluated first";
const DELAYED: &str = "it is suspended in the store until something needs it";
const UNFOLDED: &str = "the suspended cell is needed, so one layer of it is unfolded; the cells after it wait in the context";

const INDEXED: &str =
    "its index is computed under a delimiter, and then it is suspended in the store";

impl Transition {
    /// Its name, and why it applies.
    pub(crate) fn wording(self) -> (&'static str, &'static str) {
        match self {
            Self::Descend => ("Descend", "no rule of the level before applies"),
            Self::Let => ("Let", "the μ̃ gives its variable the proof"),
            Self::Mu => ("Mu", "the μ takes its context, in place of its co-variable"),
            Self::Catch => (
                "Catch",
                "the μ captures its context, which goes in the store",
            ),
            Self::Tp => ("Tp", "the delimiter keeps its context waiting in the store"),
            Self::Jump => (
                "Jump",
                "the co-variable is replaced by the context that it holds",
            ),
            Self::Force => (
                "Force",
                "the variable is needed, so its cell is evaluated; the cells after it wait in the context",
            ),
            Self::Restore => ("Restore", STORED),
            Self::LetForced => ("Let", STORED),
            Self::Beta => (
                "Beta",
                "the argument is bound first, and then the body meets the rest of the stack",
            ),
            Self::BetaNef => (
                "Beta-nef",
                "the argument is NEF, so it is bound under a delimiter, and the formula may depend on it",
            ),
            Self::BetaTerm => ("Beta-t", SUBSTITUTED),
            Self::Case => ("Case", TAKEN_APART),
            Self::Split => ("Split", TAKEN_APART),
            Self::Dest => ("Dest", TAKEN_APART),
            Self::Refl => (
                "Refl",
                "the equation holds by reflexivity, so there is nothing to rewrite",
            ),
            Self::OpenInjection => ("Open-inj", OPENED),
            Self::OpenPair => ("Open-pair", OPENED),
            Self::OpenExistential => ("Open-ex", OPENED),
            Self::DelayFix => ("Delay-fix", DELAYED),
            Self::DelayCofix => ("Delay-cofix", DELAYED),
            Self::Look => ("Look", "the cell holds a value already"),
            Self::FixZero => ("Fix-0", UNFOLDED),
            Self::FixSuccessor => ("Fix-S", UNFOLDED),
            Self::Cofix => ("Cofix", UNFOLDED),
            Self::Apply => ("App", SUBSTITUTED),
            Self::Witness => ("Wit", "the witness is needed, so its proof is run"),
            Self::RecZero => ("Rec-0", "the index is 0, so the base case is taken"),
            Self::RecSuccessor => ("Rec-S", "the index is a successor, so the step is taken"),
            Self::Name => ("Name", "a name is replaced by its definition"),
            Self::CoTp => (
                "Co-tp",
                "the co-delimiter keeps the value waiting in the store",
            ),
            Self::SplitExistential => (
                "Open-ex",
                "the proof is evaluated first, and waits at a co-delimiter while the witness is computed",
            ),
            Self::IndexFix => ("Delay-fix", INDEXED),
            Self::IndexCofix => ("Delay-cofix", INDEXED),
            Self::DelimitTerm => (
                "Beta-t",
                "the term is computed under a delimiter, since the formula may depend on it",
            ),
            Self::Push => (
                "Push",
                "the argument goes on the stack, and the function takes control",
            ),
            Self::Successor => ("Succ", "the operand of the successor is computed first"),
            Self::IndexRec => ("Rec", "the index is computed first"),
            Self::BindArgument => (
                "App",
                "the argument is computed first, and then bound in the body",
            ),
            Self::LetTerm => ("Let-t", "the μ̃ substitutes the value for its variable"),
            Self::Grab => ("Grab", SUBSTITUTED),
            Self::Match => (
                "Match",
                "the value is taken apart, and its parts are substituted in the branch",
            ),
        }
    }
}

//! Which build this is.

/// False only in the page's starter, which is never asked for steps, explanations or documents, and has
/// no host language. The code for those is then left out, which makes the download before the first answer smaller.
pub(crate) const HAS_VIEWS: bool = option_env!("SETWISE_STARTER").is_none();

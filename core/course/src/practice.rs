//! Endless questions of the form "is A within B?", each as a lesson.
//!
//! A question is a shape, which its number chooses, filled with random constants. It is drawn again until the
//! engine finds that it has the verdict that was drawn first, and is not trivial. So yes and no are as common
//! as each other at every level. Invariant: a seed and a number give the same question on every machine.

use crate::sandbox::{Engine, Sandbox, new_sandbox};
use fastrand::Rng;
use setwise_engine::Calculus;

const QUESTIONS_PER_LEVEL: u32 = 3;
const MOST_DRAWS: usize = 200;

/// In a shape, `$n` is a short interval and `$N` a long one, `$c` and `$C` are fewer and more constants,
/// `$x` is an item, `$*` some repetition, and `$?` makes a field optional or not.
struct Level {
    topic: &'static str,
    hint: &'static str,
    /// Each as its left and its right side.
    shapes: &'static [[&'static str; 2]],
}

const LEVELS: [Level; 8] = [
    Level {
        topic: "intervals",
        hint: "Compare the lower ends, and then the upper ends.",
        shapes: &[["$n", "$N"]],
    },
    Level {
        topic: "unions",
        hint: "Take each member on the left in turn. Two intervals on the right may cover it together.",
        shapes: &[
            ["$N", "$n | $N"],
            ["$c | $n", "$C | $N"],
            ["$n | $n", "$N | $n"],
        ],
    },
    Level {
        topic: "intersections and differences",
        hint: "Work out each side as a list of intervals first.",
        shapes: &[
            ["$N \\ $n", "$n | $n"],
            ["$N & $N", "$N \\ $n"],
            ["$N \\ $n", "~($n | $n)"],
        ],
    },
    Level {
        topic: "pairs",
        hint: "Draw the rectangles. A value is written as `(1, 2)`.",
        shapes: &[
            ["($n, $c)", "($N, $C)"],
            ["($n, $n) | ($n, $n)", "($N, $N)"],
        ],
    },
    Level {
        topic: "unions of pairs",
        hint: "Cut the left rectangle along the edges of the right ones, and look at each piece.",
        shapes: &[
            ["($N, $n)", "($N, $N) | ($N, $N)"],
            ["($N, $N) \\ ($N, $n)", "($N, Int) | (Int, $n)"],
        ],
    },
    Level {
        topic: "records",
        hint: "A record is like a pair, but a field marked `?` may be missing. A value is written as `{ a=1 b=2 }`.",
        shapes: &[
            ["{ a=$?$n b=$?$c }", "{ a=$?$N b=$?$C }"],
            ["{ a=$N b=$?$n }", "{ a=$N .. } | { b=$?$N .. }"],
        ],
    },
    Level {
        topic: "sequences",
        hint: "Try the shortest sequences on the left first. A value is written as `[ 0 1 ]`.",
        shapes: &[
            ["[ $x$* $x$* ]", "[ $x$* $x$* $x$* ]"],
            ["[ ($x $x)$* ]", "[ $x$* ($x $x)$* $x$* ]"],
        ],
    },
    Level {
        topic: "all of these",
        hint: "Look for a value that escapes each case on the right.",
        shapes: &[
            [
                "($n, $n, $c)",
                "($N, $N, $C) | ($N, Int, $C) | (Int, $N, $c)",
            ],
            ["[ ($n, $c)$* ]", "[ (($N, $C) | ($N, $C))$* ]"],
            [
                "[ ($x | $x $x)$* ] \\ [ Any* $x ]",
                "[ ($x$* $x)$* ] | [ $x$* ]",
            ],
            [
                "{ a=($n, $n) b=$?$c }",
                "{ a=($N, $N) b=$?$C } | { a=($N, Int) b=$C }",
            ],
            [
                "($N, $N) \\ ($n, $N) \\ ($N, $n)",
                "($N, $N) | ($n, $N) | ($N, $n)",
            ],
        ],
    },
];

struct Question {
    left: String,
    right: String,
    /// `None` if the left side is within the right.
    witness: Option<String>,
}

/// It draws 32 bits, since a `usize` would differ between machines.
fn choose<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.u32(0..choices.len() as u32) as usize]
}

fn interval(random: &mut Rng, length: u32) -> String {
    let low = random.u32(0..=9 - length);
    format!("{low}--{}", low + length)
}

fn constants(random: &mut Rng, count: usize) -> String {
    let mut all = vec!["'a'", "'b'", "`on", "`off"];
    while all.len() > count {
        all.remove(random.u32(0..all.len() as u32) as usize);
    }
    match all[..] {
        [only] => only.to_owned(),
        _ => format!("({})", all.join(" | ")),
    }
}

fn fill(random: &mut Rng, shape: &str) -> String {
    let mut pieces = shape.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (hole, rest) = piece.split_at(1);
        let extra = random.u32(0..=2);
        text += &match hole {
            "n" => interval(random, 1 + extra),
            "N" => interval(random, 4 + extra),
            "c" => constants(random, 1 + extra as usize / 2),
            "C" => constants(random, 3),
            "x" => choose(random, &["0", "1", "0", "1", "(0 | 1)"]).to_owned(),
            "?" => choose(random, &["", "?"]).to_owned(),
            _ => choose(random, &["*", "+", "?", "*"]).to_owned(),
        };
        text += rest;
    }
    text
}

/// `None` if the two sides share no value, or are written alike.
fn ask(sandbox: &mut dyn Sandbox, left: String, right: String) -> Option<Question> {
    let report = sandbox.run(&format!(
        "#check ({left}) & ({right}) <= Empty;; #check {left} <= {right}"
    ));
    let [apart, within] = &report.results[..] else {
        return None;
    };
    let witness = within.witness.clone();
    (apart.holds == Some(false) && left != right).then_some(Question {
        left,
        right,
        witness,
    })
}

fn draw(sandbox: &mut dyn Sandbox, random: &mut Rng, level: &Level) -> Option<Question> {
    let should_hold = random.bool();
    let [left, right] = choose(random, level.shapes);
    let mut latest = None;
    for _ in 0..MOST_DRAWS {
        match ask(sandbox, fill(random, left), fill(random, right)) {
            Some(question) if question.witness.is_none() == should_hold => return Some(question),
            other => latest = other.or(latest),
        }
    }
    latest
}

fn lesson(number: u32, level: &Level, question: &Question) -> String {
    let Question {
        left,
        right,
        witness,
    } = question;
    let Level { topic, hint, .. } = level;
    let answer = witness.as_deref().unwrap_or("`yes");
    format!(
        "# Question {number} {{#{number}}}\n\n\
         This one is about {topic}. Work it out in your head or on paper: \
         `#check A <= B` would spoil it.\n\n\
         ```program\ntype A = {left}\ntype B = {right}\n```\n\n\
         ## Task\n\n\
         Is `A` within `B`? If so, answer `` `yes ``. If not, give a value that is in `A` and not in `B`.\n\n\
         ```start\nlet answer = `unsure\n```\n\n\
         ```checks\nanswer settles A <= B\n```\n\n\
         ## Hint\n\n{hint}\n\n\
         ## Solution\n\n```solution\nlet answer = {answer}\n```\n\n"
    )
}

/// The Markdown of some questions, which are numbered from 1.
pub fn practice(seed: &str, numbers: std::ops::RangeInclusive<u32>, engine: &dyn Engine) -> String {
    // FNV-1a.
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let mut markdown = "---\nformat: 2\ncourse: Practice\n---\n\n".to_owned();
    for number in numbers {
        let hash = seed
            .bytes()
            .chain(number.to_le_bytes())
            .fold(0xcbf2_9ce4_8422_2325, mix);
        let index = (number.saturating_sub(1) / QUESTIONS_PER_LEVEL) as usize;
        let level = &LEVELS[index.min(LEVELS.len() - 1)];
        // A session of its own, so that no earlier question has a bearing on the witness.
        let mut sandbox = new_sandbox(engine, Calculus::Cduce);
        if let Some(question) = draw(&mut *sandbox, &mut Rng::with_seed(hash), level) {
            markdown += &lesson(number, level, &question);
        }
    }
    markdown
}

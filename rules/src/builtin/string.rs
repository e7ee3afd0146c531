//! The `string:` built-ins.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use oxrdf::Term;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use regex::{Captures, Regex};

use super::context::Context;
use super::definition::{ANY, BuiltIn, Meaning};
use super::value::{number, spell, text, text_or_iri};
use crate::number::{Number, NumberType};

/// How many compiled patterns a thread keeps.
const PATTERNS: usize = 256;

const UNRESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_');
const IN_FRAGMENT: &AsciiSet = &UNRESERVED.remove(b'/');
const IN_URI: &AsciiSet = &UNRESERVED
    .remove(b'#')
    .remove(b'!')
    .remove(b'~')
    .remove(b'*')
    .remove(b'\'')
    .remove(b'(')
    .remove(b')');

/// A test of two texts, after `prepare` has been through each.
macro_rules! test {
    ($name:literal, $prepare:expr, |$a:ident, $b:ident| $test:expr) => {
        BuiltIn::test($name, |a, b| {
            let ($a, $b) = ($prepare(text(a)?), $prepare(text(b)?));
            Some($test)
        })
    };
    ($name:literal, |$a:ident, $b:ident| $test:expr) => {
        test!($name, std::convert::identity, |$a, $b| $test)
    };
}

macro_rules! unary {
    ($name:literal, |$text:ident| $result:expr) => {
        BuiltIn::of_term($name, Meaning::Text(|it, _| text(&it[0]).map(|$text| $result)))
    };
}

pub(super) static ALL: &[BuiltIn] = &[
    test!("string:contains", |a, b| a.contains(&*b)),
    test!("string:startsWith", |a, b| a.starts_with(&*b)),
    test!("string:endsWith", |a, b| a.ends_with(&*b)),
    test!("string:lessThan", |a, b| a < b),
    test!("string:notLessThan", |a, b| a >= b),
    test!("string:greaterThan", |a, b| a > b),
    test!("string:notGreaterThan", |a, b| a <= b),
    test!("string:matches", |a, b| pattern(&b).ok()?.is_match(&a)),
    test!("string:notMatches", |a, b| !pattern(&b).ok()?.is_match(&a)),
    test!("string:containsIgnoringCase", caseless, |a, b| a.contains(&b)),
    test!("string:equalIgnoringCase", caseless, |a, b| a == b),
    test!("string:notEqualIgnoringCase", caseless, |a, b| a != b),
    test!("string:containsRoughly", rough, |a, b| a.contains(&b)),
    test!("string:notContainsRoughly", rough, |a, b| !a.contains(&b)),
    BuiltIn::of_list("string:concatenation", ANY, Meaning::Text(concatenation)),
    BuiltIn::of_list("string:format", 1..=usize::MAX, Meaning::Text(format)),
    BuiltIn::of_list("string:replace", 3..=3, Meaning::Text(replace)),
    BuiltIn::of_list("string:scrape", 2..=2, Meaning::Text(|it, _| scrape(&it[0], &it[1]))),
    BuiltIn::of_term(
        "string:length",
        Meaning::Number(|it, _| Some(Number::from(text(&it[0])?.chars().count() as u64))),
    ),
    unary!("string:lowerCase", |it| it.to_lowercase()),
    unary!("string:upperCase", |it| it.to_uppercase()),
    unary!("string:encodeForURI", |it| utf8_percent_encode(&it, IN_URI).to_string()),
    unary!("string:encodeForFragID", |it| utf8_percent_encode(&it, IN_FRAGMENT).to_string()),
];

/// By way of capitals, so that `ß` is `ss` and both small sigmas are one.
fn caseless(text: impl AsRef<str>) -> String {
    text.as_ref().to_uppercase().chars().flat_map(char::to_lowercase).collect()
}

fn rough(text: impl AsRef<str>) -> String {
    Vec::from_iter(caseless(text).split_whitespace()).join(" ")
}

fn pattern(text: &str) -> Result<Rc<Regex>, regex::Error> {
    type Compiled = HashMap<String, Result<Rc<Regex>, regex::Error>>;
    thread_local!(static COMPILED: RefCell<Compiled> = RefCell::default());
    COMPILED.with_borrow_mut(|compiled| {
        if let Some(known) = compiled.get(text) {
            return known.clone();
        } else if compiled.len() == PATTERNS {
            compiled.clear();
        }
        compiled.entry(text.to_owned()).or_insert(Regex::new(text).map(Rc::new)).clone()
    })
}

/// What is wrong with a constant that is the second argument of a built-in, if that takes a pattern there.
pub(crate) fn fault_in_pattern(built_in: &BuiltIn, argument: &Term) -> Option<String> {
    let names = ["string:matches", "string:notMatches", "string:replace", "string:scrape"];
    let error = pattern(&text(argument).filter(|_| names.contains(&built_in.name))?).err()?;
    Some(error.to_string().lines().next_back()?.trim_start_matches("error: ").to_owned())
}

fn push(out: &mut String, text: &str, context: &Context) -> Option<()> {
    context.admits((out.len() + text.len()) as u64).map(|()| out.push_str(text))
}

fn concatenation(parts: &[Term], context: &Context) -> Option<String> {
    let mut out = String::new();
    parts.iter().try_for_each(|part| push(&mut out, &text_or_iri(part)?, context))?;
    Some(out)
}

/// As C's `sprintf`, with `%s`, `%d`, `%f` and `%%`, the flags `-` and `0`, a width and a precision.
fn format(arguments: &[Term], context: &Context) -> Option<String> {
    let (template, mut values) = (text(&arguments[0])?, arguments[1..].iter());
    let (mut out, mut rest) = (String::new(), &*template);
    while let Some((before, after)) = rest.split_once('%') {
        let (options, after) = after.split_at(after.find(|c| !"-.0123456789".contains(c))?);
        let (width, precision) =
            options.split_once('.').map_or((options, None), |it| (it.0, Some(it.1)));
        let size = |digits: &str| {
            let size = ["0", digits].concat().parse().ok()?;
            context.admits(size).map(|()| size as usize)
        };
        let precision = precision.map_or(Some(None), |digits| size(digits).map(Some))?;
        let value = match after.chars().next()? {
            '%' => "%".to_owned(),
            's' => {
                text_or_iri(values.next()?)?.chars().take(precision.unwrap_or(usize::MAX)).collect()
            }
            'd' => text(&spell(number(values.next()?)?.cast(NumberType::Integer)?))?.into_owned(),
            'f' => fixed(number(values.next()?)?, precision.unwrap_or(6))?,
            _ => return None,
        };
        let missing = size(width.trim_start_matches('-'))?.saturating_sub(value.chars().count());
        let padded = match (width.chars().next(), value.strip_prefix('-')) {
            (Some('-'), _) => value + &" ".repeat(missing),
            (Some('0'), Some(digits)) => ["-", &"0".repeat(missing), digits].concat(),
            (Some('0'), None) => "0".repeat(missing) + &value,
            _ => " ".repeat(missing) + &value,
        };
        push(&mut out, &[before, &padded].concat(), context)?;
        rest = &after[1..];
    }
    values.next().is_none().then(|| out + rest)
}

fn fixed(number: Number, places: usize) -> Option<String> {
    let Number::Decimal(exact) = number.cast(NumberType::Decimal)? else { return None };
    Some(exact.with_scale_round(places as i64, bigdecimal::RoundingMode::HalfUp).to_plain_string())
}

/// In the replacement, `$1` stands for a group, and a backslash takes the next character as it is.
fn replace(arguments: &[Term], context: &Context) -> Option<String> {
    let (subject, replacement) = (text(&arguments[0])?, text(&arguments[2])?);
    let (mut out, mut done) = (String::new(), 0);
    for found in pattern(&text(&arguments[1])?).ok()?.captures_iter(&subject) {
        let whole = found.get(0)?;
        push(&mut out, &subject[done..whole.start()], context)?;
        expand(&mut out, &replacement, &found, context)?;
        done = whole.end();
    }
    Some(out + &subject[done..])
}

fn expand(out: &mut String, template: &str, found: &Captures<'_>, context: &Context) -> Option<()> {
    let mut chars = template.chars().peekable();
    while let Some(c) = chars.next() {
        let digit = |it: &char| it.to_digit(10).map(|it| it as usize);
        let Some(mut group) =
            chars.next_if(|it| c == '$' && it.is_ascii_digit()).and_then(|it| digit(&it))
        else {
            out.push(chars.next_if(|_| c == '\\').unwrap_or(c));
            continue;
        };
        while let Some(longer) =
            chars.peek().and_then(digit).map(|it| 10 * group + it).filter(|&it| it < found.len())
        {
            (group, _) = (longer, chars.next());
        }
        push(out, found.get(group).map_or("", |it| it.as_str()), context)?;
    }
    Some(())
}

fn scrape(subject: &Term, regex: &Term) -> Option<String> {
    Some(pattern(&text(regex)?).ok()?.captures(&text(subject)?)?.get(1)?.as_str().to_owned())
}

//! Ways to state what a release promised, each of which lets a later one add to it.

use serde_json::Value;

/// Compiles only while each function takes all these arguments, and gives such a result.
macro_rules! functions {
    ($($path:path[$($generics:tt)*]($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        #[allow(dead_code, reason = "it only has to compile")]
        const _: () = {
            fn call<$($generics)*>($($name: $type),*) -> $result {
                $path($($name),*)
            }
        };
    )*};
}

/// Compiles only while each type has these traits.
macro_rules! traits {
    ($($($type:ty),+: $bounds:tt;)*) => {$($(traits!(@one $type: $bounds);)+)*};
    (@one $type:ty: [$($bounds:tt)+]) => {
        const _: fn() = || {
            fn has<T: $($bounds)+>() {}
            has::<$type>();
        };
    };
}

/// Compiles only while each type has these public fields.
macro_rules! fields {
    ($($type:ty { $($name:ident: $field:ty),+ })*) => {$($(
        const _: fn(&mut $type) -> &mut $field = |value| &mut value.$name;
    )+)*};
}

/// Checks that `text` is JSON with all that `expected` has. Its objects may have more fields.
#[track_caller]
pub(crate) fn assert_json_has(text: &str, expected: &Value) {
    fn has(found: &Value, expected: &Value) -> bool {
        match (found, expected) {
            (Value::Object(found), Value::Object(expected)) => {
                expected.iter().all(|(key, value)| found.get(key).is_some_and(|it| has(it, value)))
            }
            (Value::Array(found), Value::Array(expected)) => {
                found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| has(a, b))
            }
            _ => found == expected,
        }
    }
    let found = serde_json::from_str(text).unwrap();
    assert!(has(&found, expected), "{found:#}\nlacks some of\n{expected:#}");
}

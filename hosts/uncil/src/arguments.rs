//! Converts a script's values to those of [`uncil_io::module`].

use std::borrow::Cow;

use uncil_io::ErrorKind;
use uncil_io::module::{Value, option_names};

use crate::ffi;
use crate::object::{Contents, Locked};
use crate::vm::{Local, Outcome, Ref, VmError};

/// Converts one argument. A table, or an object that has options as attributes, becomes a table of
/// options.
pub(crate) fn from_script(value: Ref<'_>) -> Outcome<Value<'_>> {
    let mut entries = Vec::new();
    match value.kind() {
        ffi::TYPE_TABLE => {
            for [key, entry] in value.iterate()? {
                let key = match owned(&key)? {
                    Value::Text(key) => key,
                    _ => "(not a string)".into(),
                };
                entries.push((key, option(&entry)?));
            }
        }
        ffi::TYPE_OBJECT => {
            // The interpreter cannot list the attributes of an object, so they are asked for by
            // name.
            for key in option_names() {
                if let Some(entry) = value.attribute(key)? {
                    entries.push((key.into(), option(&entry)?));
                }
            }
            if entries.is_empty() {
                return simple(value);
            }
        }
        _ => return simple(value),
    }
    Ok(Value::Table(entries))
}

/// The value of an option, which may be a list of names.
fn option(value: &Local<'_>) -> Outcome<Value<'static>> {
    if value.as_ref().kind() != ffi::TYPE_ARRAY {
        return owned(value);
    }
    let items = value.as_ref().iterate()?;
    items.iter().map(|[item]| owned(item)).collect::<Outcome<_>>().map(Value::Array)
}

/// Copies a key or a value of a table, so that it outlives the interpreter's value. Types that no
/// option can have are reduced to a name for the error message.
fn owned(value: &Local<'_>) -> Outcome<Value<'static>> {
    Ok(match simple(value.as_ref())? {
        Value::Null => Value::Null,
        Value::Bool(flag) => Value::Bool(flag),
        Value::Int(int) => Value::Int(int),
        Value::Text(text) => Value::Text(Cow::Owned(text.into_owned())),
        Value::Other(name) => Value::Other(name),
        _ => Value::Other("object"),
    })
}

/// Converts a value without looking inside it. A table, an array or an object gives only the name
/// of its type.
fn simple(value: Ref<'_>) -> Outcome<Value<'_>> {
    Ok(match value.kind() {
        ffi::TYPE_NULL => Value::Null,
        ffi::TYPE_BOOL => value.is_true().into(),
        ffi::TYPE_INT => value.int()?.into(),
        ffi::TYPE_STRING => str::from_utf8(value.string()?).map(Value::from).map_err(|_| {
            VmError::new(
                ErrorKind::Encoding,
                "the string has a surrogate or a code point past U+10FFFF",
            )
        })?,
        ffi::TYPE_BLOB => Value::Blob(value.blob()?.into()),
        ffi::TYPE_OPAQUE => match Locked::new(value)?.as_mut().map(|it| &it.slot().contents) {
            Some(Contents::Value(value)) => value.clone(),
            _ => Value::Other("opaque"),
        },
        ffi::TYPE_FLOAT => Value::Other("float"),
        ffi::TYPE_ARRAY => Value::Other("array"),
        ffi::TYPE_TABLE => Value::Other("table"),
        ffi::TYPE_FUNCTION => Value::Other("function"),
        _ => Value::Other("object"),
    })
}

//! Failures as results: nil, a message and a code.

use crate::raw::{Call, CallError, Outcome, Value};
use crate::refusal::Refusal;

/// Returns the value, or nil and why there is none.
pub(crate) fn reply(call: &mut Call, result: Result<Value, impl Into<Refusal>>) -> Outcome {
    match result {
        Ok(value) => call.reply([value]),
        Err(error) => refuse(call, error.into()),
    }
}

/// Returns true, or nil and why not.
pub(crate) fn confirm(call: &mut Call, result: uncil_io::Result<()>) -> Outcome {
    reply(call, result.map(|()| Value::Boolean(true)))
}

pub(crate) fn refuse(call: &mut Call, refusal: Refusal) -> Outcome {
    refuse_and_add(call, refusal, None)
}

/// Returns nil, why, and then `extra`. A mistake in the script raises instead.
pub(crate) fn refuse_and_add(call: &mut Call, refusal: Refusal, extra: Option<Value>) -> Outcome {
    if refusal.is_mistake {
        return Err(CallError::message(refusal.reason));
    }
    let code = refusal.code.filter(|_| call.rules().messages.has_codes).map(Value::integer);
    let extra = extra.map(|extra| [code.is_none().then_some(Value::Nil), Some(extra)]);
    let details = code.into_iter().chain(extra.into_iter().flatten().flatten());
    call.reply([Value::Nil, Value::string(refusal.message())].into_iter().chain(details))
}

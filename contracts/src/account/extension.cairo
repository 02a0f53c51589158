//! The limits of a policy's extension, which must agree with its caps.

use core::poseidon::poseidon_hash_span;
use starknet::{ContractAddress, get_contract_address};
use super::errors;
use super::types::{Cap, Extension, MAX_CAP, contains};

const MAX_CALLS: u32 = 128;
const MAX_TRUSTED: u32 = 16;
/// Keeps the storage that one change writes within what a block takes.
const MAX_FELTS: u32 = 1500;
/// 2^120 - 1, which leaves a weight room in its token's rule.
const MAX_WEIGHT: u128 = 0xffffffffffffffffffffffffffffff;

pub fn serialize_extension(extension: @Extension) -> Span<felt252> {
    let mut felts = array![];
    extension.serialize(ref felts);
    felts.span()
}

/// What an event holds in place of an extension, which may be too long for one: the Poseidon hash
/// of its felts, or zero for none.
pub fn hash_extension(extension: Option<Extension>) -> felt252 {
    match extension {
        Option::Some(extension) => poseidon_hash_span(serialize_extension(@extension)),
        Option::None => 0,
    }
}

pub fn check_extension(extension: Extension, caps: Span<Cap>) {
    let Extension { lists_calls, calls, trusted, total, weights, allow_logins: _ } = extension;
    assert(calls.len() <= MAX_CALLS && trusted.len() <= MAX_TRUSTED, errors::TOO_MANY);
    assert(serialize_extension(@extension).len() <= MAX_FELTS, errors::TOO_MANY);
    let mut guarded = array![];
    for cap in caps {
        guarded.append((*cap.token).into());
    };
    let guarded = guarded.span();

    assert(lists_calls || calls.is_empty(), errors::BAD_LISTED_CALL);
    // A listed contract could be told to pass on what it was sent with no cap.
    let mut barred = array![];
    for call in calls {
        assert(is_other(*call.contract), errors::BAD_LISTED_CALL);
        assert(are_among(*call.takes, guarded), errors::BAD_LISTED_CALL);
        barred.append((*call.contract).into());
    };
    for recipient in trusted {
        let address = *recipient.address;
        assert(is_other(address) && !contains(barred.span(), address.into()), errors::BAD_TRUSTED);
        let tokens = *recipient.tokens;
        assert(!tokens.is_empty() && are_among(tokens, guarded), errors::BAD_TRUSTED);
        barred.append(address.into());
    };

    let mut weighted = array![];
    for weight in weights {
        assert(*weight.value != 0 && *weight.value <= MAX_WEIGHT, errors::BAD_TOTAL);
        weighted.append(*weight.token);
    };
    if weights.is_empty() {
        assert(total == 0, errors::BAD_TOTAL);
    } else {
        // A token with no weight would leave outside the total.
        assert(total <= MAX_CAP && weights.len() == caps.len(), errors::BAD_TOTAL);
        assert(are_among(weighted.span(), guarded), errors::BAD_TOTAL);
    }
}

fn is_other(address: ContractAddress) -> bool {
    address.into() != 0 && address != get_contract_address()
}

/// Whether each token is guarded, and named once.
fn are_among(mut tokens: Span<ContractAddress>, guarded: Span<felt252>) -> bool {
    let mut seen = array![];
    loop {
        let token: felt252 = match tokens.pop_front() {
            Option::Some(token) => (*token).into(),
            Option::None => { break true; },
        };
        if !contains(guarded, token) || contains(seen.span(), token) {
            break false;
        }
        seen.append(token);
    }
}

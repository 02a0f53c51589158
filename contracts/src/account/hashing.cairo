//! The SNIP-12 (revision 1) messages that authorise actions.

use core::poseidon::poseidon_hash_span;
use starknet::account::Call;
use starknet::{ContractAddress, get_contract_address, get_tx_info};
use super::types::{Authorization, Change, Extension, Party, PartyTrait, Policy};

/// Who makes a change that takes effect at once. A proposal names its party instead, so that one
/// party cannot spend another's votes by signing the same message first.
pub const TWO_PARTIES: felt252 = 'two parties';

const DOMAIN: felt252 =
    selector!(
        "\"StarknetDomain\"(\"name\":\"shortstring\",\"version\":\"shortstring\",\"chainId\":\"shortstring\",\"revision\":\"shortstring\")"
    );
const CALL: felt252 =
    selector!(
        "\"Call\"(\"To\":\"ContractAddress\",\"Selector\":\"selector\",\"Calldata\":\"felt*\")"
    );
const CAP: felt252 =
    selector!(
        "\"Cap\"(\"Token\":\"ContractAddress\",\"Share\":\"u128\",\"Amount\":\"u128\")"
    );
const POLICY: felt252 =
    selector!(
        "\"Policy\"(\"Caps\":\"Cap*\",\"Window\":\"u128\",\"Security Period\":\"u128\",\"Fee Budget\":\"u128\",\"Allow Unlisted\":\"bool\",\"Allow Permits\":\"bool\",\"Answer Keys\":\"felt*\",\"Alert Share\":\"u128\",\"Drain Share\":\"u128\",\"Act On Silence\":\"bool\")\"Cap\"(\"Token\":\"ContractAddress\",\"Share\":\"u128\",\"Amount\":\"u128\")"
    );
const FREEZE: felt252 =
    selector!(
        "\"Freeze\"(\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const UNFREEZE: felt252 =
    selector!(
        "\"Unfreeze\"(\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const ROTATE: felt252 =
    selector!(
        "\"Rotate\"(\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const GRANT: felt252 =
    selector!(
        "\"Grant\"(\"Token\":\"ContractAddress\",\"Amount\":\"u128\",\"Until\":\"timestamp\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const RUN_CALLS: felt252 =
    selector!(
        "\"Run Calls\"(\"Calls\":\"Call*\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")\"Call\"(\"To\":\"ContractAddress\",\"Selector\":\"selector\",\"Calldata\":\"felt*\")"
    );
const SIGN_MESSAGE: felt252 =
    selector!(
        "\"Sign Message\"(\"Hash\":\"felt\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const CANCEL_PROPOSAL: felt252 =
    selector!(
        "\"Cancel Proposal\"(\"Party\":\"shortstring\",\"Proposal\":\"felt\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const SET_OWNER_KEY: felt252 =
    selector!(
        "\"Set Owner Key\"(\"By\":\"shortstring\",\"Key\":\"felt\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const SET_RECOVERY_KEY: felt252 =
    selector!(
        "\"Set Recovery Key\"(\"By\":\"shortstring\",\"Key\":\"felt\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const SET_GUARDIANS: felt252 =
    selector!(
        "\"Set Guardians\"(\"By\":\"shortstring\",\"Quorum\":\"u128\",\"Guardians\":\"felt*\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const SET_POLICY: felt252 =
    selector!(
        "\"Set Policy\"(\"By\":\"shortstring\",\"Policy\":\"Policy\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")\"Cap\"(\"Token\":\"ContractAddress\",\"Share\":\"u128\",\"Amount\":\"u128\")\"Policy\"(\"Caps\":\"Cap*\",\"Window\":\"u128\",\"Security Period\":\"u128\",\"Fee Budget\":\"u128\",\"Allow Unlisted\":\"bool\",\"Allow Permits\":\"bool\",\"Answer Keys\":\"felt*\",\"Alert Share\":\"u128\",\"Drain Share\":\"u128\",\"Act On Silence\":\"bool\")"
    );
const PIN: felt252 =
    selector!(
        "\"Pin\"(\"Offset\":\"u128\",\"Value\":\"felt\")"
    );
const LISTED_CALL: felt252 =
    selector!(
        "\"Listed Call\"(\"Contract\":\"ContractAddress\",\"Selector\":\"selector\",\"Self At\":\"u128*\",\"Pins\":\"Pin*\",\"Takes\":\"ContractAddress*\")\"Pin\"(\"Offset\":\"u128\",\"Value\":\"felt\")"
    );
const TRUSTED: felt252 =
    selector!(
        "\"Trusted\"(\"Address\":\"ContractAddress\",\"Tokens\":\"ContractAddress*\")"
    );
const WEIGHT: felt252 =
    selector!(
        "\"Weight\"(\"Token\":\"ContractAddress\",\"Value\":\"u128\")"
    );
const SET_EXTENDED_POLICY: felt252 =
    selector!(
        "\"Set Extended Policy\"(\"By\":\"shortstring\",\"Policy\":\"Policy\",\"Lists Calls\":\"bool\",\"Calls\":\"Listed Call*\",\"Trusted\":\"Trusted*\",\"Total\":\"u128\",\"Weights\":\"Weight*\",\"Allow Logins\":\"bool\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")\"Cap\"(\"Token\":\"ContractAddress\",\"Share\":\"u128\",\"Amount\":\"u128\")\"Listed Call\"(\"Contract\":\"ContractAddress\",\"Selector\":\"selector\",\"Self At\":\"u128*\",\"Pins\":\"Pin*\",\"Takes\":\"ContractAddress*\")\"Pin\"(\"Offset\":\"u128\",\"Value\":\"felt\")\"Policy\"(\"Caps\":\"Cap*\",\"Window\":\"u128\",\"Security Period\":\"u128\",\"Fee Budget\":\"u128\",\"Allow Unlisted\":\"bool\",\"Allow Permits\":\"bool\",\"Answer Keys\":\"felt*\",\"Alert Share\":\"u128\",\"Drain Share\":\"u128\",\"Act On Silence\":\"bool\")\"Trusted\"(\"Address\":\"ContractAddress\",\"Tokens\":\"ContractAddress*\")\"Weight\"(\"Token\":\"ContractAddress\",\"Value\":\"u128\")"
    );
const REMOVE_CALL: felt252 =
    selector!(
        "\"Remove Call\"(\"Contract\":\"ContractAddress\",\"Selector\":\"selector\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );
const UPGRADE: felt252 =
    selector!(
        "\"Upgrade\"(\"By\":\"shortstring\",\"Class Hash\":\"ClassHash\",\"Epoch\":\"u128\",\"Salt\":\"felt\",\"Expiry\":\"timestamp\")"
    );

/// An action's type hash and its own members. `seal` adds the members that all actions end with.
pub type Action = Array<felt252>;

pub fn freeze() -> Action {
    array![FREEZE]
}

pub fn unfreeze() -> Action {
    array![UNFREEZE]
}

pub fn rotate() -> Action {
    array![ROTATE]
}

pub fn grant(token: ContractAddress, amount: u128, until: u64) -> Action {
    array![GRANT, token.into(), amount.into(), until.into()]
}

pub fn run_calls(calls: Span<Call>) -> Action {
    array![RUN_CALLS, hash_calls(calls)]
}

pub fn sign_message(hash: felt252) -> Action {
    array![SIGN_MESSAGE, hash]
}

pub fn cancel_proposal(party: Party, id: felt252) -> Action {
    array![CANCEL_PROPOSAL, party.name(), id]
}

pub fn remove_call(contract: ContractAddress, selector: felt252) -> Action {
    array![REMOVE_CALL, contract.into(), selector]
}

pub fn change(by: felt252, change: Change, extension: Option<Extension>) -> Action {
    match change {
        Change::OwnerKey(key) => array![SET_OWNER_KEY, by, key],
        Change::RecoveryKey(key) => array![SET_RECOVERY_KEY, by, key],
        Change::Guardians(guardians) => array![
            SET_GUARDIANS, by, guardians.quorum.into(), poseidon_hash_span(guardians.keys)
        ],
        Change::Policy(policy) => match extension {
            Option::Some(extension) => extended_policy(by, hash_policy(policy), extension),
            Option::None => array![SET_POLICY, by, hash_policy(policy)],
        },
        Change::Code(class_hash) => array![UPGRADE, by, class_hash.into()],
    }
}

/// The hash that the parties sign.
pub fn seal(mut action: Action, epoch: u64, authorization: Authorization) -> felt252 {
    action.append(epoch.into());
    action.append(authorization.salt);
    action.append(authorization.expiry.into());
    hash_message('Guardian', 1, action.span())
}

/// Binds a struct, given as its type hash and members, to a domain, this chain and this account.
pub fn hash_message(name: felt252, version: felt252, members: Span<felt252>) -> felt252 {
    let chain_id = get_tx_info().unbox().chain_id;
    let domain = poseidon_hash_span(array![DOMAIN, name, version, chain_id, 1].span());
    let account = get_contract_address().into();
    poseidon_hash_span(
        array!['StarkNet Message', domain, account, poseidon_hash_span(members)].span()
    )
}

pub fn hash_calls(calls: Span<Call>) -> felt252 {
    let mut hashes = array![];
    for call in calls {
        let calldata = poseidon_hash_span(*call.calldata);
        let members = array![CALL, (*call.to).into(), *call.selector, calldata];
        hashes.append(poseidon_hash_span(members.span()));
    };
    poseidon_hash_span(hashes.span())
}

fn hash_policy(policy: Policy) -> felt252 {
    let mut hashes = array![];
    let caps = policy.caps;
    for cap in caps {
        let members = array![CAP, (*cap.token).into(), (*cap.share).into(), (*cap.amount).into()];
        hashes.append(poseidon_hash_span(members.span()));
    };
    let members = array![
        POLICY,
        poseidon_hash_span(hashes.span()),
        policy.window.into(),
        policy.security_period.into(),
        policy.fee_budget.into(),
        policy.allow_unlisted.into(),
        policy.allow_permits.into(),
        poseidon_hash_span(policy.answer_keys),
        policy.watch.alert_share.into(),
        policy.watch.drain_share.into(),
        policy.watch.act_on_silence.into(),
    ];
    poseidon_hash_span(members.span())
}

fn extended_policy(by: felt252, policy_hash: felt252, extension: Extension) -> Action {
    let Extension { lists_calls, calls, trusted, total, weights, allow_logins } = extension;
    let mut call_hashes = array![];
    for call in calls {
        let (self_at, pins) = (*call.self_at, *call.pins);
        let mut offsets = array![];
        for offset in self_at {
            offsets.append((*offset).into());
        };
        let mut pin_hashes = array![];
        for pin in pins {
            pin_hashes.append(hash_pair(PIN, (*pin.offset).into(), *pin.value));
        };
        let members = array![
            LISTED_CALL,
            (*call.contract).into(),
            *call.selector,
            poseidon_hash_span(offsets.span()),
            poseidon_hash_span(pin_hashes.span()),
            hash_addresses(*call.takes),
        ];
        call_hashes.append(poseidon_hash_span(members.span()));
    };
    let mut trusted_hashes = array![];
    for recipient in trusted {
        let tokens = hash_addresses(*recipient.tokens);
        trusted_hashes.append(hash_pair(TRUSTED, (*recipient.address).into(), tokens));
    };
    let mut weight_hashes = array![];
    for weight in weights {
        weight_hashes.append(hash_pair(WEIGHT, (*weight.token).into(), (*weight.value).into()));
    };
    array![
        SET_EXTENDED_POLICY,
        by,
        policy_hash,
        lists_calls.into(),
        poseidon_hash_span(call_hashes.span()),
        poseidon_hash_span(trusted_hashes.span()),
        total.into(),
        poseidon_hash_span(weight_hashes.span()),
        allow_logins.into(),
    ]
}

#[inline(never)]
fn hash_pair(type_hash: felt252, first: felt252, second: felt252) -> felt252 {
    poseidon_hash_span(array![type_hash, first, second].span())
}

fn hash_addresses(addresses: Span<ContractAddress>) -> felt252 {
    let mut felts = array![];
    for address in addresses {
        felts.append((*address).into());
    };
    poseidon_hash_span(felts.span())
}

//! What a call to a token means, and how to read a token that may misbehave.

use starknet::account::Call;
use starknet::syscalls::call_contract_syscall;
use starknet::{ContractAddress, SyscallResultTrait};
use super::errors;

/// The effect on the account of a call to a guarded token.
#[derive(Copy, Drop)]
pub enum Effect {
    /// A view.
    Nothing,
    /// The recipient, and the amount.
    Transfer: (felt252, u256),
    /// Out of any account: what another has allowed this one to take is the user's too.
    TransferFrom: u256,
    /// The spender, and its new allowance.
    Approve: (felt252, u256),
    /// The spender, and what is added to its allowance.
    Increase: (felt252, u256),
    /// The spender, and what is taken from its allowance.
    Decrease: (felt252, u256),
    /// No entry point of ERC-20.
    Unknown,
}

pub fn effect(call: @Call) -> Effect {
    let (selector, mut calldata) = (*call.selector, *call.calldata);
    if selector == selector!("transfer") {
        Effect::Transfer(arguments(calldata))
    } else if selector == selector!("approve") {
        Effect::Approve(arguments(calldata))
    } else if is_increase(selector) {
        Effect::Increase(arguments(calldata))
    } else if is_transfer_from(selector) {
        calldata.pop_front().expect(errors::ODD_CALLDATA);
        let (_, amount) = arguments(calldata);
        Effect::TransferFrom(amount)
    } else if selector == selector!("decrease_allowance")
        || selector == selector!("decreaseAllowance") {
        Effect::Decrease(arguments(calldata))
    } else if is_view(selector) {
        Effect::Nothing
    } else {
        Effect::Unknown
    }
}

/// Whether this is how ERC-20, ERC-721 or ERC-1155 moves or promises an asset.
pub fn moves_assets(selector: felt252) -> bool {
    selector == selector!("transfer")
        || raises_allowance(selector)
        || is_transfer_from(selector)
        || selector == selector!("safe_transfer_from")
        || selector == selector!("safeTransferFrom")
        || selector == selector!("safe_batch_transfer_from")
        || selector == selector!("safeBatchTransferFrom")
        || selector == selector!("set_approval_for_all")
        || selector == selector!("setApprovalForAll")
}

/// The spender, if the call may raise an allowance.
pub fn raised_spender(call: @Call) -> Option<felt252> {
    let mut calldata = *call.calldata;
    if raises_allowance(*call.selector) {
        Option::Some(*calldata.pop_front()?)
    } else {
        Option::None
    }
}

fn raises_allowance(selector: felt252) -> bool {
    selector == selector!("approve") || is_increase(selector)
}

/// Cairo 0's spelling comes first: behind its proxies an unknown name fails beyond catching.
pub fn balance(token: ContractAddress, account: ContractAddress) -> Option<u256> {
    core::internal::revoke_ap_tracking();
    let calldata = array![account.into()].span();
    match read_amount(token, selector!("balanceOf"), calldata) {
        Option::Some(balance) => Option::Some(balance),
        Option::None => read_amount(token, selector!("balance_of"), calldata),
    }
}

/// How far the balance is below `before`. A token that is broken throughout must not block the
/// others, but one that is unreadable only once could be hiding a fall.
pub fn fall(token: ContractAddress, account: ContractAddress, before: Option<u256>) -> u256 {
    let after = balance(token, account);
    if before.is_none() && after.is_none() {
        return 0;
    }
    let before = before.expect(errors::UNREADABLE_TOKEN);
    before - core::cmp::min(before, after.expect(errors::UNREADABLE_TOKEN))
}

pub fn has_allowance(token: ContractAddress, owner: ContractAddress, spender: felt252) -> bool {
    allowance(token, owner, spender).unwrap_or(0) != 0
}

/// Requires that the token does not answer `false`, which would leave the old allowance open.
pub fn approve(token: ContractAddress, spender: felt252, amount: u128) -> Span<felt252> {
    let calldata = array![spender, amount.into(), 0].span();
    let result = run(@Call { to: token, selector: selector!("approve"), calldata });
    assert(result.is_empty() || *result[0] != 0, errors::APPROVAL_FAILED);
    result
}

pub fn allowance(token: ContractAddress, owner: ContractAddress, spender: felt252) -> Option<u256> {
    read_amount(token, selector!("allowance"), array![owner.into(), spender].span())
}

#[inline(always)]
pub fn run(call: @Call) -> Span<felt252> {
    call_contract_syscall(*call.to, *call.selector, *call.calldata).unwrap_syscall()
}

fn read_amount(token: ContractAddress, selector: felt252, calldata: Span<felt252>) -> Option<u256> {
    match call_contract_syscall(token, selector, calldata) {
        Result::Ok(mut result) => Serde::deserialize(ref result),
        Result::Err(_) => Option::None,
    }
}

#[inline(never)]
fn arguments(calldata: Span<felt252>) -> (felt252, u256) {
    address_and_amount(calldata)
}

#[inline(always)]
pub fn address_and_amount(mut calldata: Span<felt252>) -> (felt252, u256) {
    let arguments = Serde::deserialize(ref calldata).expect(errors::ODD_CALLDATA);
    assert(calldata.is_empty(), errors::ODD_CALLDATA);
    arguments
}

fn is_increase(selector: felt252) -> bool {
    selector == selector!("increase_allowance") || selector == selector!("increaseAllowance")
}

fn is_transfer_from(selector: felt252) -> bool {
    selector == selector!("transfer_from") || selector == selector!("transferFrom")
}

fn is_view(selector: felt252) -> bool {
    selector == selector!("balance_of")
        || selector == selector!("balanceOf")
        || selector == selector!("allowance")
        || selector == selector!("total_supply")
        || selector == selector!("totalSupply")
        || selector == selector!("name")
        || selector == selector!("symbol")
        || selector == selector!("decimals")
}

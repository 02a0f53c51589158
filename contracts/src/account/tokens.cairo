//! What a call to a token means, and how to read a token that may misbehave.

use starknet::account::Call;
use starknet::syscalls::call_contract_syscall;
use starknet::{ContractAddress, SyscallResultTrait};
use super::errors;

/// The effect on the account of a call to a guarded token.
#[derive(Copy, Drop)]
pub enum Effect {
    Nothing,
    Transfer: u256,
    /// The spender, and its new allowance.
    Approve: (felt252, u256),
    /// The spender, and what is added to its allowance.
    Increase: (felt252, u256),
}

/// Refuses every call whose effect is not known.
#[inline(always)]
pub fn effect(call: @Call, account: ContractAddress) -> Effect {
    let (selector, calldata) = (*call.selector, *call.calldata);
    if selector == selector!("transfer") {
        let (_, amount) = address_and_amount(calldata);
        Effect::Transfer(amount)
    } else if selector == selector!("approve") {
        Effect::Approve(address_and_amount(calldata))
    } else if is_increase(selector) {
        Effect::Increase(address_and_amount(calldata))
    } else if is_transfer_from(selector) {
        let mut rest = calldata;
        let sender = *rest.pop_front().expect(errors::ODD_CALLDATA);
        let (_, amount) = address_and_amount(rest);
        if sender == account.into() {
            Effect::Transfer(amount)
        } else {
            Effect::Nothing
        }
    } else if selector == selector!("decrease_allowance")
        || selector == selector!("decreaseAllowance") {
        address_and_amount(calldata);
        Effect::Nothing
    } else {
        assert(is_view(selector), errors::SELECTOR_REFUSED);
        Effect::Nothing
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

pub fn raises_allowance(selector: felt252) -> bool {
    selector == selector!("approve") || is_increase(selector)
}

/// Cairo 0's spelling comes first: behind its proxies an unknown name fails beyond catching.
pub fn balance(token: ContractAddress, account: ContractAddress) -> Option<u256> {
    let calldata = array![account.into()].span();
    match read_amount(token, selector!("balanceOf"), calldata) {
        Option::Some(balance) => Option::Some(balance),
        Option::None => read_amount(token, selector!("balance_of"), calldata),
    }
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

#[inline(always)]
fn address_and_amount(mut calldata: Span<felt252>) -> (felt252, u256) {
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

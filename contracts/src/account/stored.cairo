//! Serialised values in adjacent storage slots, for lists whose items differ in length.

use starknet::SyscallResultTrait;
use starknet::storage_access::{
    StorageAddress, storage_address_from_base, storage_base_address_from_felt252
};
use starknet::syscalls::{storage_read_syscall, storage_write_syscall};

#[inline(always)]
fn address(slot: felt252) -> StorageAddress {
    storage_address_from_base(storage_base_address_from_felt252(slot))
}

pub fn read_one(slot: felt252) -> felt252 {
    storage_read_syscall(0, address(slot)).unwrap_syscall()
}

/// From `slot` up to, and without, `end`.
pub fn read(mut slot: felt252, end: felt252) -> Span<felt252> {
    let mut felts = array![];
    while slot != end {
        felts.append(storage_read_syscall(0, address(slot)).unwrap_syscall());
        slot += 1;
    };
    felts.span()
}

pub fn write(mut slot: felt252, felts: Span<felt252>) {
    for felt in felts {
        storage_write_syscall(0, address(slot), *felt).unwrap_syscall();
        slot += 1;
    };
}

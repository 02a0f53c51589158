//! What has left of one token in the rolling window.
//!
//! A token has up to five entries. Spends in the same quarter of the window share one, which counts
//! until a whole window has passed since the end of the hour of its last spend. So headroom returns
//! late by at most a quarter of the window, and never early.
//!
//! Every transfer pays for this code, so the entries are adjacent slots, read without a loop.

use core::pedersen::pedersen;
use starknet::{ContractAddress, SyscallResultTrait};
use starknet::storage_access::{
    StorageBaseAddress, storage_address_from_base_and_offset, storage_base_address_from_felt252
};
use starknet::syscalls::{storage_read_syscall, storage_write_syscall};

const ENTRIES: u8 = 5;
const TWO_24: NonZero<u128> = 0x1000000;

#[derive(Copy, Drop)]
struct Entry {
    /// Zero in an entry that was never used.
    hour: u128,
    /// Below 2^104.
    spent: u128,
    /// The highest balance seen at one of its spends; below 2^112.
    peak: u128,
}

/// The sum of the entries that still count, and the entry that the next spend joins.
#[derive(Copy, Drop)]
pub struct Usage {
    pub spent: u128,
    pub peak: u128,
    /// `ENTRIES` until one is found.
    next: u8,
    next_spent: u128,
    next_peak: u128,
}

#[derive(Copy, Drop)]
pub struct Entries {
    base: StorageBaseAddress,
    hour: u128,
    bucket_start: u128,
    oldest_hour: u128,
}

#[generate_trait]
pub impl EntriesImpl of EntriesTrait {
    #[inline(always)]
    fn at(token: ContractAddress, bucket_hours: u128, now: u64) -> Entries {
        let (hour, _) = DivRem::div_rem(now.into(), 3600_u128.try_into().unwrap());
        let half = bucket_hours + bucket_hours;
        Entries {
            base: base_of(token),
            hour,
            bucket_start: hour - hour % bucket_hours,
            oldest_hour: hour - half - half,
        }
    }

    fn usage(self: Entries) -> Usage {
        core::internal::revoke_ap_tracking();
        let mut usage = Usage { spent: 0, peak: 0, next: ENTRIES, next_spent: 0, next_peak: 0 };
        if self.add(ref usage, 0)
            && self.add(ref usage, 1)
            && self.add(ref usage, 2)
            && self.add(ref usage, 3)
            && self.add(ref usage, 4)
            && usage.next == ENTRIES {
            // All five count, and none is of this bucket, only after the window has changed.
            // Joining any of them then makes headroom late, never early.
            let Entry { spent, peak, .. } = self.read(0);
            return Usage { next: 0, next_spent: spent, next_peak: peak, ..usage };
        }
        usage
    }

    #[inline(always)]
    fn record(self: Entries, usage: Usage, amount: u128, balance: u128) {
        let spent: felt252 = usage.next_spent.into() + amount.into();
        let peak: felt252 = core::cmp::max(usage.next_peak, balance).into();
        let word = (peak * 0x100000000000000000000000000 + spent) * 0x1000000 + self.hour.into();
        let address = storage_address_from_base_and_offset(self.base, usage.next);
        storage_write_syscall(0, address, word).unwrap_syscall();
    }

    /// When the oldest spend stops counting; zero when none counts.
    fn first_return(self: Entries) -> u64 {
        let mut first = 0;
        let mut index = 0;
        while index != ENTRIES {
            let entry = self.read(index);
            if entry.spent != 0 && entry.hour >= self.oldest_hour {
                let end = self.hour + (entry.hour - self.oldest_hour) + 1;
                if first == 0 || end < first {
                    first = end;
                }
            }
            index += 1;
        };
        (first * 3600).try_into().unwrap()
    }
}

/// Forgets the highest balances, and with `refill` the spends too.
pub fn forget(token: ContractAddress, refill: bool) {
    let base = base_of(token);
    let mut index = 0;
    while index != ENTRIES {
        let address = storage_address_from_base_and_offset(base, index);
        let word: u256 = storage_read_syscall(0, address).unwrap_syscall().into();
        if word.low == 0 {
            break;
        }
        // Dated long ago and not zeroed, since a fresh slot costs far more.
        let kept = if refill {
            1
        } else {
            word.low.into()
        };
        storage_write_syscall(0, address, kept).unwrap_syscall();
        index += 1;
    };
}

#[inline(always)]
fn base_of(token: ContractAddress) -> StorageBaseAddress {
    storage_base_address_from_felt252(pedersen(selector!("window_entries"), token.into()))
}

#[generate_trait]
impl PrivateImpl of PrivateTrait {
    /// Returns whether a later entry may be in use.
    #[inline(always)]
    fn add(self: Entries, ref usage: Usage, index: u8) -> bool {
        let Entry { hour, spent, peak } = self.read(index);
        if hour < self.oldest_hour {
            // The lowest free entry is used again, since a fresh slot costs far more.
            if usage.next == ENTRIES {
                usage.next = index;
            }
            hour != 0
        } else {
            usage.spent += spent;
            if peak > usage.peak {
                usage.peak = peak;
            }
            if hour >= self.bucket_start {
                usage = Usage { next: index, next_spent: spent, next_peak: peak, ..usage };
            }
            true
        }
    }

    #[inline(always)]
    fn read(self: Entries, index: u8) -> Entry {
        let address = storage_address_from_base_and_offset(self.base, index);
        let word: u256 = storage_read_syscall(0, address).unwrap_syscall().into();
        let (spent, hour) = DivRem::div_rem(word.low, TWO_24);
        Entry { hour, spent, peak: word.high }
    }
}

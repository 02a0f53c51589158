//! What has left of each token in the rolling window, and the grants that come on top.
//!
//! A token has up to five entries. Spends in the same quarter of the window share one, which counts
//! until a whole window has passed since the end of the hour of its last spend. So headroom returns
//! late by at most a quarter of the window, and never early.

use core::cmp::{max, min};
use starknet::storage_access::StorePacking;
use super::types::{Cap, WHOLE};

const ENTRIES: felt252 = 5;
const TWO_24: NonZero<u128> = 0x1000000;
/// A larger balance is taken as this one, so that a share of it fits 128 bits.
const MAX_PEAK: u128 = 0xffffffffffffffffffffffffffff;

#[derive(Copy, Drop)]
struct Entry {
    /// Zero in an entry that was never used.
    hour: u128,
    spent: u128,
    /// The highest balance seen at one of its spends.
    peak: u128,
}

impl EntryPacking of StorePacking<Entry, felt252> {
    #[inline(always)]
    fn pack(value: Entry) -> felt252 {
        let low = value.spent.into() * 0x1000000 + value.hour.into();
        value.peak.into() * 0x100000000000000000000000000000000 + low
    }

    #[inline(always)]
    fn unpack(value: felt252) -> Entry {
        let word: u256 = value.into();
        let (spent, hour) = DivRem::div_rem(word.low, TWO_24);
        Entry { hour, spent, peak: word.high }
    }
}

#[derive(Copy, Drop, starknet::Store)]
struct Grant {
    epoch: u64,
    until: u64,
    amount: u128,
}

/// A token's entries that still count, summed, and the entry that the next spend goes into.
#[derive(Copy, Drop)]
struct Usage {
    spent: u128,
    peak: u128,
    next_index: felt252,
    next: Entry,
}

fn clamp(balance: u256) -> u128 {
    if balance.high == 0 {
        min(balance.low, MAX_PEAK)
    } else {
        MAX_PEAK
    }
}

fn limit(cap: Cap, usage: Usage, balance: u128) -> u128 {
    if cap.share == 0 {
        cap.amount
    } else {
        min(cap.amount, max(usage.peak, balance) * cap.share.into() / WHOLE.into())
    }
}

#[starknet::component]
pub mod WindowComponent {
    use core::cmp::{max, min};
    use starknet::ContractAddress;
    use starknet::storage::{
        Map, StorageMapReadAccess, StorageMapWriteAccess, StoragePathEntry,
        StoragePointerReadAccess, StoragePointerWriteAccess
    };
    use super::super::errors;
    use super::super::status::Status;
    use super::super::types::{Cap, HOUR, Headroom};
    use super::{ENTRIES, Entry, EntryPacking, Grant, Usage, clamp, limit};

    #[storage]
    pub struct Storage {
        window_entries: Map<ContractAddress, Map<felt252, Entry>>,
        window_grants: Map<ContractAddress, Grant>,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState, +HasComponent<TContractState>, +Drop<TContractState>
    > of InternalTrait<TContractState> {
        /// Takes `amount` from the headroom, and what that lacks from the grant. `balance` is the
        /// one before the spend; it matters only under a share.
        fn charge(
            ref self: ComponentState<TContractState>,
            cap: Cap,
            amount: u128,
            balance: u256,
            status: Status,
            now: u64
        ) {
            let hour: u128 = (now / HOUR).into();
            let balance = clamp(balance);
            let usage = self.usage(cap.token, hour, status.window_hours.into());
            let limit = limit(cap, usage, balance);
            let counted = min(amount, limit - min(limit, usage.spent));

            if counted != amount {
                let grant = self.live_grant(cap.token, status, now);
                let excess = amount - counted;
                assert(excess <= grant.amount, errors::OVER_CAP);
                let left = Grant { amount: grant.amount - excess, ..grant };
                self.window_grants.write(cap.token, left);
            }
            let entry = Entry {
                hour, spent: usage.next.spent + counted, peak: max(usage.next.peak, balance)
            };
            self.window_entries.entry(cap.token).entry(usage.next_index).write(entry);
        }

        /// Replaces what is left of the token's earlier grant.
        fn grant(
            ref self: ComponentState<TContractState>,
            token: ContractAddress,
            amount: u128,
            until: u64,
            status: Status
        ) {
            self.window_grants.write(token, Grant { epoch: status.epoch, until, amount });
        }

        fn headroom(
            self: @ComponentState<TContractState>, cap: Cap, balance: u256, status: Status, now: u64
        ) -> Headroom {
            let hour: u128 = (now / HOUR).into();
            let window_hours: u128 = status.window_hours.into();
            let usage = self.usage(cap.token, hour, window_hours);
            let grant = self.live_grant(cap.token, status, now);
            Headroom {
                token: cap.token,
                balance,
                cap: limit(cap, usage, clamp(balance)),
                spent: usage.spent,
                returns_at: self.first_return(cap.token, hour, window_hours) * HOUR,
                grant: grant.amount,
                grant_until: grant.until,
            }
        }

        fn live_grant(
            self: @ComponentState<TContractState>, token: ContractAddress, status: Status, now: u64
        ) -> Grant {
            let grant = self.window_grants.read(token);
            if grant.epoch == status.epoch && now < grant.until {
                grant
            } else {
                Grant { epoch: status.epoch, until: 0, amount: 0 }
            }
        }

        fn usage(
            self: @ComponentState<TContractState>,
            token: ContractAddress,
            hour: u128,
            window_hours: u128,
        ) -> Usage {
            let entries = self.window_entries.entry(token);
            let oldest_hour = hour - min(hour, window_hours);
            let empty = Entry { hour: 0, spent: 0, peak: 0 };
            let (mut spent, mut peak) = (0, 0);
            let (mut newest_index, mut newest) = (0, empty);
            let mut free_index = ENTRIES;

            let mut index = 0;
            while index != ENTRIES {
                let entry = entries.entry(index).read();
                if entry.hour == 0 || entry.hour < oldest_hour {
                    // The lowest free entry is used again, since a fresh slot costs far more.
                    if free_index == ENTRIES {
                        free_index = index;
                    }
                    if entry.hour == 0 {
                        break;
                    }
                } else {
                    spent += entry.spent;
                    peak = max(peak, entry.peak);
                    if entry.hour > newest.hour {
                        newest_index = index;
                        newest = entry;
                    }
                }
                index += 1;
            };

            // All five can be in use, and none in this bucket, only after the window grew. Joining
            // the newest then makes headroom late, never early.
            let bucket_start = hour - hour % (window_hours / 4);
            if newest.hour >= bucket_start || free_index == ENTRIES {
                Usage { spent, peak, next_index: newest_index, next: newest }
            } else {
                Usage { spent, peak, next_index: free_index, next: empty }
            }
        }

        /// The hour at which the oldest spend stops counting, or zero.
        fn first_return(
            self: @ComponentState<TContractState>,
            token: ContractAddress,
            hour: u128,
            window_hours: u128,
        ) -> u64 {
            let mut first = 0;
            let mut index = 0;
            while index != ENTRIES {
                let entry = self.window_entries.entry(token).entry(index).read();
                let end = entry.hour + window_hours + 1;
                if entry.spent != 0 && hour < end && (first == 0 || end < first) {
                    first = end;
                }
                index += 1;
            };
            first.try_into().unwrap()
        }
    }
}

//! The fee budget: what the signer may burn as fees and tips in a window. The recovery key has a
//! small one of its own, for actions.

use starknet::storage_access::StorePacking;
use starknet::ResourcesBounds;
use super::errors;
use super::types::FEE_UNIT;

/// Fees by quarter of the window, in units of `FEE_UNIT`. With the running quarter there are five,
/// so a fee counts for at least a whole window.
#[derive(Copy, Drop, Default)]
struct Ledger {
    /// The hour of the last charge, which lies in the bucket `q0`.
    hour: u128,
    q0: u128,
    q1: u128,
    q2: u128,
    q3: u128,
    q4: u128,
}

const TWO_40: NonZero<u128> = 0x10000000000;

impl LedgerPacking of StorePacking<Ledger, felt252> {
    #[inline(always)]
    fn pack(value: Ledger) -> felt252 {
        let shift = 0x10000000000;
        let low = (value.q2.into() * shift + value.q1.into()) * shift + value.q0.into();
        let high = (value.hour.into() * shift + value.q4.into()) * shift + value.q3.into();
        high * 0x100000000000000000000000000000000 + low
    }

    #[inline(always)]
    fn unpack(value: felt252) -> Ledger {
        let word: u256 = value.into();
        let (rest, q0) = DivRem::div_rem(word.low, TWO_40);
        let (q2, q1) = DivRem::div_rem(rest, TWO_40);
        let (rest, q3) = DivRem::div_rem(word.high, TWO_40);
        let (hour, q4) = DivRem::div_rem(rest, TWO_40);
        Ledger { hour, q0, q1, q2, q3, q4 }
    }
}

#[generate_trait]
impl LedgerImpl of LedgerTrait {
    /// The ledger at a later hour, without the buckets that have left the window.
    #[inline(always)]
    fn at(self: Ledger, hour: u64, window_hours: u64) -> Ledger {
        let hour: u128 = hour.into();
        // Validation may see an earlier hour than the execution before it did.
        if hour <= self.hour {
            self
        } else {
            self.advance(hour, window_hours)
        }
    }

    fn advance(self: Ledger, hour: u128, window_hours: u64) -> Ledger {
        core::internal::revoke_ap_tracking();
        let bucket_hours: u128 = (window_hours / 4).into();
        let Ledger { hour: last, q0, q1, q2, q3, q4 } = self;
        let passed: felt252 = (hour / bucket_hours - last / bucket_hours).into();
        match passed {
            0 => Ledger { hour, q0, q1, q2, q3, q4 },
            1 => Ledger { hour, q0: 0, q1: q0, q2: q1, q3: q2, q4: q3 },
            2 => Ledger { hour, q0: 0, q1: 0, q2: q0, q3: q1, q4: q2 },
            3 => Ledger { hour, q0: 0, q1: 0, q2: 0, q3: q0, q4: q1 },
            4 => Ledger { hour, q0: 0, q1: 0, q2: 0, q3: 0, q4: q0 },
            _ => Ledger { hour, q0: 0, q1: 0, q2: 0, q3: 0, q4: 0 },
        }
    }

    #[inline(always)]
    fn total(self: Ledger) -> u128 {
        let sum: felt252 = self.q0.into() + self.q1.into() + self.q2.into() + self.q3.into();
        (sum + self.q4.into()).try_into().unwrap()
    }
}

/// The most that the transaction can cost, rounded up to units. A loop here would cost every
/// transfer more than the sums do.
pub fn max_fee(mut bounds: Span<ResourcesBounds>, tip: u128) -> u128 {
    let tip = tip.into();
    // Three products of 64 by 129 bits cannot overflow a felt.
    let fri = next_fee(ref bounds, tip) + next_fee(ref bounds, tip) + next_fee(ref bounds, tip);
    // A resource that Starknet adds later must not go uncounted.
    assert(bounds.is_empty(), errors::BAD_VERSION);
    let fri: u128 = (fri + FEE_UNIT.into() - 1).try_into().expect(errors::OVER_FEE_BUDGET);
    fri / FEE_UNIT
}

#[inline(always)]
fn next_fee(ref bounds: Span<ResourcesBounds>, tip: felt252) -> felt252 {
    match bounds.pop_front() {
        Option::Some(bound) => {
            let mut price = (*bound.max_price_per_unit).into();
            if *bound.resource == 'L2_GAS' {
                price += tip;
            }
            price * (*bound.max_amount).into()
        },
        Option::None => 0,
    }
}

#[starknet::component]
pub mod FeesComponent {
    use starknet::storage::{StoragePointerReadAccess, StoragePointerWriteAccess};
    use super::super::status::Status;
    use super::super::types::{FEE_UNIT, HOUR};
    use super::{Ledger, LedgerPacking, LedgerTrait};

    /// 5 STRK in any 24 hours, in units of `FEE_UNIT`: several actions, and little to steal.
    const RECOVERY_BUDGET: u128 = 5000000;
    const RECOVERY_WINDOW_HOURS: u64 = 24;

    #[storage]
    pub struct Storage {
        fees_ledger: Ledger,
        fees_recovery_ledger: Ledger,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[generate_trait]
    pub impl InternalImpl<
        TContractState, +HasComponent<TContractState>
    > of InternalTrait<TContractState> {
        /// Runs in validation, whose writes survive a revert, so a failing transaction counts too.
        /// False, with nothing charged, when the budget has no room.
        #[inline(always)]
        fn charge(
            ref self: ComponentState<TContractState>, fee: u128, status: Status, now: u64
        ) -> bool {
            let mut ledger = self.fees_ledger.read().at(now / HOUR, status.window_hours);
            ledger.q0 += fee;
            if ledger.total() > status.fee_budget.into() {
                return false;
            }
            self.fees_ledger.write(ledger);
            true
        }

        /// The same for the recovery key's own budget.
        fn charge_recovery(ref self: ComponentState<TContractState>, fee: u128, now: u64) -> bool {
            let mut ledger = self.fees_recovery_ledger.read().at(now / HOUR, RECOVERY_WINDOW_HOURS);
            ledger.q0 += fee;
            if ledger.total() > RECOVERY_BUDGET {
                return false;
            }
            self.fees_recovery_ledger.write(ledger);
            true
        }

        /// The end of the hour of the account's last transaction, which costs no write of its own.
        fn last_charged(self: @ComponentState<TContractState>) -> u64 {
            let hour = core::cmp::max(
                self.fees_ledger.read().hour, self.fees_recovery_ledger.read().hour
            );
            (hour.try_into().unwrap() + 1) * HOUR
        }

        /// In fri.
        fn spent(self: @ComponentState<TContractState>, status: Status, now: u64) -> u128 {
            self.fees_ledger.read().at(now / HOUR, status.window_hours).total() * FEE_UNIT
        }

        /// Moves all that counts into the running bucket. Buckets of another length would
        /// otherwise give part of it back early.
        fn carry_over(ref self: ComponentState<TContractState>, status: Status, now: u64) {
            let ledger = self.fees_ledger.read().at(now / HOUR, status.window_hours);
            let empty: Ledger = Default::default();
            self.fees_ledger.write(Ledger { hour: ledger.hour, q0: ledger.total(), ..empty });
        }

        /// An empty ledger is dated long ago, so that its slot is never zero. Validation would
        /// otherwise pay for a fresh slot, which an estimate that skips validation does not see.
        fn reset(ref self: ComponentState<TContractState>) {
            self.fees_ledger.write(Ledger { hour: 1, q0: 0, q1: 0, q2: 0, q3: 0, q4: 0 });
        }

        fn reset_recovery(ref self: ComponentState<TContractState>) {
            self.fees_recovery_ledger.write(Ledger { hour: 1, q0: 0, q1: 0, q2: 0, q3: 0, q4: 0 });
        }
    }
}

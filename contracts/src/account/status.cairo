//! Everything that each transaction must read, kept in one storage slot so that it is read once.

use starknet::storage_access::StorePacking;

#[derive(Copy, Drop)]
pub struct Status {
    pub epoch: u64,
    pub frozen_until: u64,
    pub window_hours: u64,
    /// In units of `FEE_UNIT`.
    pub fee_budget: u64,
}

const TWO_64: NonZero<u128> = 0x10000000000000000;

impl StatusPacking of StorePacking<Status, felt252> {
    fn pack(value: Status) -> felt252 {
        let shift = 0x10000000000000000;
        let high = value.window_hours.into() * shift + value.fee_budget.into();
        (high * shift + value.epoch.into()) * shift + value.frozen_until.into()
    }

    #[inline(always)]
    fn unpack(value: felt252) -> Status {
        let word: u256 = value.into();
        let (epoch, frozen_until) = DivRem::div_rem(word.low, TWO_64);
        let (window_hours, fee_budget) = DivRem::div_rem(word.high, TWO_64);
        Status {
            epoch: epoch.try_into().unwrap(),
            frozen_until: frozen_until.try_into().unwrap(),
            window_hours: window_hours.try_into().unwrap(),
            fee_budget: fee_budget.try_into().unwrap(),
        }
    }
}

#[generate_trait]
pub impl StatusImpl of StatusTrait {
    #[inline(always)]
    fn is_frozen(self: Status, now: u64) -> bool {
        now < self.frozen_until
    }
}

#[starknet::component]
pub mod StatusComponent {
    use starknet::storage::{StoragePointerReadAccess, StoragePointerWriteAccess};
    use super::{Status, StatusPacking};

    #[storage]
    pub struct Storage {
        status_word: Status,
    }

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {
        EpochStarted: EpochStarted,
    }

    /// Every earlier vote, proposal and grant is void. `signer` spends until the next epoch.
    #[derive(Drop, starknet::Event)]
    pub struct EpochStarted {
        pub epoch: u64,
        pub signer: felt252,
    }

    #[generate_trait]
    pub impl InternalImpl<
        TContractState, +HasComponent<TContractState>
    > of InternalTrait<TContractState> {
        fn get(self: @ComponentState<TContractState>) -> Status {
            self.status_word.read()
        }

        fn start_epoch(ref self: ComponentState<TContractState>, signer: felt252) {
            let status = self.get();
            let epoch = status.epoch + 1;
            self.status_word.write(Status { epoch, ..status });
            self.emit(EpochStarted { epoch, signer });
        }

        fn set_frozen_until(ref self: ComponentState<TContractState>, frozen_until: u64) {
            let status = self.get();
            self.status_word.write(Status { frozen_until, ..status });
        }

        fn set_limits(
            ref self: ComponentState<TContractState>, window_hours: u64, fee_budget: u64
        ) {
            let status = self.get();
            self.status_word.write(Status { window_hours, fee_budget, ..status });
        }
    }
}

//! SNIP-5, and the hooks by which NFTs ask whether the account takes them.

use starknet::ContractAddress;

const SNIP5_ID: felt252 = 0x3f918d17e5ee77373b56385708f855659a07f75997f365cf87748628532a055;
pub const SNIP6_ID: felt252 = 0x2ceccef7f994940b3962a6c67e0ba4fcd37df7d131417c604f91e03caecc1cd;
const SNIP9_V2_ID: felt252 = 0x1d1144bb2138366ff28d8e9ab57456b1d332ac42196230c3a602003c89872;
const ERC721_RECEIVER_ID: felt252 =
    0x3a0dff5f70d80458ad14ae37bb182a728e3c8cdda0402a5daa86620bdf910bc;
const ERC1155_RECEIVER_ID: felt252 =
    0x15e8665b5af20040c3af1670509df02eb916375cdf7d8cbaf7bd553a257515e;

#[starknet::interface]
pub trait IIntrospection<TContractState> {
    fn supports_interface(self: @TContractState, interface_id: felt252) -> bool;
    fn on_erc721_received(
        self: @TContractState,
        operator: ContractAddress,
        from: ContractAddress,
        id: u256,
        data: Span<felt252>,
    ) -> felt252;
    fn on_erc1155_received(
        self: @TContractState,
        operator: ContractAddress,
        from: ContractAddress,
        id: u256,
        value: u256,
        data: Span<felt252>
    ) -> felt252;
    fn on_erc1155_batch_received(
        self: @TContractState,
        operator: ContractAddress,
        from: ContractAddress,
        ids: Span<u256>,
        values: Span<u256>,
        data: Span<felt252>
    ) -> felt252;
}

#[starknet::component]
pub mod IntrospectionComponent {
    use starknet::ContractAddress;
    use super::{ERC1155_RECEIVER_ID, ERC721_RECEIVER_ID, SNIP5_ID, SNIP6_ID, SNIP9_V2_ID};

    #[storage]
    pub struct Storage {}

    #[event]
    #[derive(Drop, starknet::Event)]
    pub enum Event {}

    #[embeddable_as(IntrospectionImpl)]
    impl Introspection<
        TContractState, +HasComponent<TContractState>
    > of super::IIntrospection<ComponentState<TContractState>> {
        fn supports_interface(
            self: @ComponentState<TContractState>, interface_id: felt252
        ) -> bool {
            interface_id == SNIP5_ID
                || interface_id == SNIP6_ID
                || interface_id == SNIP9_V2_ID
                || interface_id == ERC721_RECEIVER_ID
                || interface_id == ERC1155_RECEIVER_ID
        }

        fn on_erc721_received(
            self: @ComponentState<TContractState>,
            operator: ContractAddress,
            from: ContractAddress,
            id: u256,
            data: Span<felt252>
        ) -> felt252 {
            ERC721_RECEIVER_ID
        }

        fn on_erc1155_received(
            self: @ComponentState<TContractState>,
            operator: ContractAddress,
            from: ContractAddress,
            id: u256,
            value: u256,
            data: Span<felt252>
        ) -> felt252 {
            ERC1155_RECEIVER_ID
        }

        fn on_erc1155_batch_received(
            self: @ComponentState<TContractState>,
            operator: ContractAddress,
            from: ContractAddress,
            ids: Span<u256>,
            values: Span<u256>,
            data: Span<felt252>
        ) -> felt252 {
            ERC1155_RECEIVER_ID
        }
    }
}

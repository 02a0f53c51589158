using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>Blocks, past state, events, and the methods that control them.</summary>
public sealed class HistoryTests(SharedChains chains) : ConformanceTest(chains)
{
    [Theory, OnBothChains]
    public async Task It_is_sepolia_on_rpc_0_10(ChainKind kind)
    {
        await UseAsync(kind);
        Assert.Equal(ChainIds.Sepolia, await Rpc.GetChainIdAsync());
        Assert.StartsWith("0.10.", await Rpc.GetSpecVersionAsync());
        Assert.False((await Rpc.RequestAsync("starknet_syncing")).GetBoolean());
    }

    [Theory, OnBothChains]
    public async Task Each_transaction_makes_a_block_on_top_of_the_last(ChainKind kind)
    {
        await UseAsync(kind);
        var parent = await Rpc.GetBlockHeaderAsync();
        var receipt = await SendAsync(Ask("write", 1, 2));
        var block = await Rpc.GetBlockWithReceiptsAsync(BlockId.Hash(receipt.BlockHash!.Value));

        Assert.Equal((parent.Number + 1, parent.Hash), (block.Header.Number, block.Header.ParentHash));
        var (transaction, inBlock) = Assert.Single(block.Transactions);
        Assert.Equal((receipt.TransactionHash, receipt.ActualFee), (inBlock.TransactionHash, inBlock.ActualFee));
        Assert.Equal(Call.Multicall(Ask("write", 1, 2)), transaction.Calldata);
        Assert.Equal(Chain.Payer.Address, (await Rpc.GetTransactionByHashAsync(receipt.TransactionHash))!.Sender);

        var next = await Rpc.GetBlockHeaderAsync(BlockId.PreConfirmed);
        Assert.Equal((parent.Number + 2, null), (next.Number, next.Hash));
        await RefusedAsync(RpcErrorCode.BlockNotFound, Rpc.GetBlockHeaderAsync(BlockId.Number(parent.Number + 9)));
        await RefusedAsync(RpcErrorCode.BlockNotFound, Rpc.GetBlockHeaderAsync(BlockId.L1Accepted));
    }

    [Theory, OnBothChains]
    public async Task State_can_be_read_at_any_past_block(ChainKind kind)
    {
        await UseAsync(kind);
        var (deployed, nonce) = (await Rpc.GetBlockNumberAsync(), await Chain.Payer.GetNonceAsync());
        await SendAsync(Ask("write", 0, 2));
        await SendAsync(Ask("write", 0, 3));

        var slot = Pedersen.Hash(Keccak.Selector("cells"), 0);
        for (var later = 0u; later <= 2; later++)
        {
            var block = BlockId.Number(deployed + later);
            Assert.Equal(1 + later, await ReadAsync(0, block));
            Assert.Equal(1 + later, await Rpc.GetStorageAtAsync(Probe, slot, block));
            Assert.Equal(nonce + later, await Rpc.GetNonceAsync(Chain.Payer.Address, block));
        }

        await RefusedAsync(RpcErrorCode.ContractNotFound, Rpc.GetClassHashAtAsync(Probe, BlockId.Number(deployed - 1)));
    }

    [Theory, OnBothChains]
    public async Task Events_are_filtered_by_block_address_and_key_and_come_in_pages(ChainKind kind)
    {
        await UseAsync(kind);
        var first = await SendAsync(Ask("write", 1, 10), Ask("write", 2, 20), Ask("write", 1, 30));
        await SendAsync(Ask("write", 3, 40), Ask("write", 1, 50));
        var (start, written) = (BlockId.Number(first.BlockNumber!.Value), Text("written"));
        var all = new EventFilter(start, BlockId.Latest) { Address = Probe, PageSize = 2 };

        Assert.Equal([10, 20, 30, 40, 50], await ValuesAsync(all));
        Assert.Equal([10, 20, 30], await ValuesAsync(all with { To = start }));
        Assert.Equal(
            [20, 40],
            await ValuesAsync(
                all with
                {
                    Keys =
                    [
                        [],
                        [2, 3],
                    ],
                }
            )
        );
        Assert.Equal(
            [10, 30, 50],
            await ValuesAsync(
                all with
                {
                    Address = null,
                    Keys =
                    [
                        [written],
                        [1],
                    ],
                }
            )
        );
        Assert.Equal(
            [10, 30, 50],
            await ValuesAsync(
                all with
                {
                    Keys =
                    [
                        [written],
                        [1],
                        [99],
                    ],
                }
            )
        );
        Assert.Empty(
            await ValuesAsync(
                all with
                {
                    Keys =
                    [
                        [1],
                    ],
                }
            )
        );

        var page = await Rpc.GetEventsAsync(all with { PageSize = 5 });
        Assert.Null(page.ContinuationToken);
        Assert.Equal(
            (first.TransactionHash, first.BlockHash, 2),
            (page.Events[2].TransactionHash, page.Events[2].BlockHash, page.Events[2].EventIndex)
        );
        await RefusedAsync(RpcErrorCode.InvalidContinuationToken, Rpc.GetEventsAsync(all, "nonsense"));

        async Task<Felt[]> ValuesAsync(EventFilter filter) =>
            await Rpc.GetAllEventsAsync(filter).Select(found => found.Event.Data[0]).ToArrayAsync();
    }

    [Theory, OnBothChains]
    public async Task Minting_adds_to_a_balance_in_a_block_with_a_transfer_from_zero(ChainKind kind)
    {
        await UseAsync(kind);
        var (holder, much) = (new Address(NewFelt()), TestChain.Tokens(5_000_000) + 1);
        Assert.Equal(much, await Chain.Dev.MintAsync(holder, much));
        Assert.Equal(much + 2, await Chain.Dev.MintAsync(holder, 2));
        var minted = Assert.Single((await Rpc.GetBlockWithReceiptsAsync()).Transactions).Receipt.Events[0];
        Assert.Equal([Keccak.Selector("Transfer"), 0, holder], minted.Keys);

        Assert.Equal(7u, await Chain.Dev.MintEthAsync(holder, 7));
        Assert.Equal(7u, await Chain.BalanceAsync(holder, DevChain.Eth));
    }

    [Theory, OnBothChains]
    public async Task Advancing_time_closes_a_block_whose_time_contracts_then_see(ChainKind kind)
    {
        await UseAsync(kind);
        var before = await Rpc.GetBlockHeaderAsync();
        await Chain.Dev.AdvanceTimeAsync(TimeSpan.FromDays(3));
        var after = await Rpc.GetBlockHeaderAsync();
        Assert.Equal(before.Number + 1, after.Number);
        Assert.InRange(after.Timestamp - before.Timestamp, 3 * 86_400u, 3 * 86_400u + 60);
        Assert.Equal(after.Timestamp, (await ReportAsync(Ask("context")))[5]);
        Assert.InRange(await Chain.NowAsync(), after.Timestamp, after.Timestamp + 60);
    }

    [Theory, OnBothChains]
    public async Task A_time_set_without_a_block_goes_to_the_next_one(ChainKind kind)
    {
        await UseAsync(kind);
        var now = await Chain.NowAsync();
        await Rpc.RequestAsync("devnet_setTime", new { time = now + 500, generate_block = false });
        Assert.Equal(now, await Chain.NowAsync());
        var hash = await Chain.Dev.CreateBlockAsync();
        Assert.Equal(now + 500, (await Rpc.GetBlockHeaderAsync(BlockId.Hash(hash))).Timestamp);
    }

    [Theory, OnBothChains]
    public async Task Aborted_blocks_lose_their_state_and_transactions_and_free_their_heights(ChainKind kind)
    {
        await UseAsync(kind);
        var signed = await Chain.Payer.SignInvokeAsync([Ask("write", 0, 2)], TestChain.Unestimated);
        var first = await Rpc.WaitForReceiptAsync(await Chain.Payer.SendAsync(signed));
        var second = await SendAsync(Ask("write", 0, 3));

        Assert.Equal(
            [second.BlockHash!.Value, first.BlockHash!.Value],
            await Chain.Dev.AbortBlocksAsync(first.BlockNumber!.Value)
        );
        Assert.Equal(1u, await ReadAsync(0));
        Assert.Null(await Rpc.GetTransactionReceiptAsync(signed.Hash));
        await RefusedAsync(RpcErrorCode.BlockNotFound, Rpc.GetBlockHeaderAsync(BlockId.Hash(second.BlockHash.Value)));

        var again = await Rpc.WaitForReceiptAsync(await Chain.Payer.SendAsync(signed));
        Assert.Equal((first.BlockNumber, 2u), (again.BlockNumber, await ReadAsync(0)));
        await RefusedAsync((RpcErrorCode)(-1), Chain.Dev.AbortBlocksAsync(0));
    }
}

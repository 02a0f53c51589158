using System.Collections.Concurrent;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Microsoft.Extensions.Time.Testing;

namespace Guardian.Node.Tests.Relaying;

public sealed class FailoverTests : IAsyncLifetime
{
    private readonly FakeTimeProvider clock = new(DateTimeOffset.UtcNow);
    private TestChain chain = null!;
    private FaultyProxy first = null!;
    private FaultyProxy second = null!;

    public async ValueTask InitializeAsync()
    {
        chain = await TestChain.StartAsync(ChainKind.Sandbox);
        (first, second) = (await FaultyProxy.StartAsync(chain), await FaultyProxy.StartAsync(chain));
    }

    public async ValueTask DisposeAsync()
    {
        await first.DisposeAsync();
        await second.DisposeAsync();
        await chain.DisposeAsync();
    }

    [Theory]
    [InlineData(Fault.TooManyRequests)]
    [InlineData(Fault.HtmlPage)]
    [InlineData(Fault.CutOff)]
    [InlineData(Fault.SpentQuota)]
    public async Task A_failed_node_is_left_alone_until_it_has_rested(Fault fault)
    {
        var (client, reports) = (Both(), new ConcurrentQueue<string>());
        client.NodeFailed += reports.Enqueue;
        await first.InjectAsync(fault);
        Assert.Equal(await chain.Client.GetBlockNumberAsync(), await client.GetBlockNumberAsync());
        Assert.StartsWith($"The node at {first.Origin} ", Assert.Single(reports));

        await first.InjectAsync(Fault.None);
        for (var read = 0; read < 5; read++)
            await client.GetBlockNumberAsync();
        Assert.Single(first.Methods);

        await UntilUsedAsync(client, first);
    }

    [Fact]
    public async Task When_every_node_fails_the_error_names_each_and_no_key()
    {
        await first.InjectAsync(Fault.HtmlPage);
        await second.InjectAsync(Fault.SpentQuota);

        var error = await Assert.ThrowsAsync<NodeUnavailableException>(() => Both().GetBlockNumberAsync());

        Assert.Contains(first.Origin, error.Message);
        Assert.Contains(second.Origin, error.Message);
        Assert.DoesNotContain(FaultyProxy.Key, error.ToString());
    }

    [Fact]
    public async Task A_contracts_error_is_an_answer_and_no_reason_to_fail_over()
    {
        var client = Both();
        await Assert.ThrowsAsync<RpcErrorException>(() => client.GetClassHashAtAsync(new(0x404u)));
        Assert.DoesNotContain("starknet_getClassHashAt", second.Methods);
        Assert.Equal(first.Origin, client.ToString());
    }

    [Fact]
    public async Task Retry_after_is_honoured_even_with_no_other_node()
    {
        var client = new RpcClient(first.Url, new() { Clock = clock });
        first.RetryAfterSeconds = 120;
        await first.InjectAsync(Fault.TooManyRequests);
        await Assert.ThrowsAsync<NodeUnavailableException>(() => client.GetBlockNumberAsync());

        await first.InjectAsync(Fault.None);
        clock.Advance(TimeSpan.FromSeconds(60));
        var error = await Assert.ThrowsAsync<NodeUnavailableException>(() => client.GetBlockNumberAsync());
        Assert.Contains("60 s more", error.Message);
        Assert.Single(first.Methods);

        clock.Advance(TimeSpan.FromSeconds(60));
        Assert.Equal(await chain.Client.GetBlockNumberAsync(), await client.GetBlockNumberAsync());
    }

    [Fact]
    public async Task A_node_on_another_chain_than_the_given_one_is_never_used()
    {
        await first.InjectAsync(Fault.WrongChain);
        var client = RpcClient.Over([first.Url, second.Url], new() { ChainId = ChainIds.Sepolia, Clock = clock });
        await client.GetBlockNumberAsync();
        await second.InjectAsync(Fault.HtmlPage);

        var error = await Assert.ThrowsAsync<NodeUnavailableException>(() => client.GetBlockNumberAsync());

        Assert.Contains("it is on the chain SN_MAIN, not SN_SEPOLIA", error.Message);
        Assert.All(first.Methods, method => Assert.Equal("starknet_chainId", method));
    }

    [Fact]
    public async Task With_no_chain_given_the_first_that_was_seen_holds()
    {
        await second.InjectAsync(Fault.WrongChain);
        var client = Both();
        await client.GetBlockNumberAsync();
        await first.InjectAsync(Fault.HtmlPage);

        await Assert.ThrowsAsync<NodeUnavailableException>(() => client.GetBlockNumberAsync());

        Assert.All(second.Methods, method => Assert.Equal("starknet_chainId", method));
        Assert.Equal(ChainIds.Sepolia, await client.GetChainIdAsync());
    }

    [Fact]
    public async Task A_block_that_one_node_lacks_is_read_from_another_and_the_first_stays_in_use()
    {
        var client = Both();
        await first.InjectAsync(Fault.Pruned);

        Assert.Equal(0UL, (await client.GetBlockHeaderAsync(BlockId.Number(0))).Number);

        Assert.Equal(first.Origin, client.ToString());
        var error = await Assert.ThrowsAsync<RpcErrorException>(() => client.GetBlockHeaderAsync(BlockId.Number(999)));
        Assert.Equal(RpcErrorCode.BlockNotFound, error.Code);
    }

    [Fact]
    public async Task A_spare_with_an_old_version_is_named_at_start()
    {
        await second.InjectAsync(Fault.OldVersion);

        var error = await Assert.ThrowsAsync<NodeUnavailableException>(() =>
            Trial.StartAsync(chain.Client, settings => settings with { Chain = Both() })
        );

        Assert.StartsWith($"The node at {second.Origin} speaks JSON-RPC 0.8.1, and Guardian needs 0.9", error.Message);
    }

    [Fact]
    public async Task A_spares_refusal_of_a_transaction_that_the_first_node_passed_on_is_no_refusal()
    {
        first.Profile = new(Provider.Juno);
        var payer = (await new Sandbox.DevChain(Both()).GetAccountsAsync())[0];

        var receipt = await payer.InvokeAsync([new User(chain.Client).Token.Transfer(Thief.Address, 1u)]);

        Assert.Equal((true, 1), (receipt.Succeeded, first.Profile.SpoiltSends));
        Assert.Contains("starknet_addInvokeTransaction", second.Methods);
        Assert.Equal(1u, await chain.BalanceAsync(Thief.Address));
    }

    [Fact]
    public async Task A_transaction_whose_nonce_another_took_is_reported_as_never_running()
    {
        var payer = (await new Sandbox.DevChain(new(first.Url)).GetAccountsAsync())[0];
        var token = new User(chain.Client).Token;
        first.Mempool.Reset(Admission.Lose);
        var sending = payer.InvokeAsync([token.Transfer(Thief.Address, 1u)]);
        await Eventually.Found("the transaction", () => first.Mempool.Offered.FirstOrDefault());

        await chain.Payer.InvokeAsync([token.Transfer(Thief.Address, 2u)]);

        await Assert.ThrowsAsync<TransactionReplacedException>(() => sending);
    }

    [Fact]
    public async Task The_chain_id_is_asked_for_once()
    {
        var client = new RpcClient(first.Url);
        Assert.Equal(await client.GetChainIdAsync(), await client.GetChainIdAsync());
        Assert.Single(first.Methods);
    }

    [Fact]
    public async Task A_node_that_lags_is_left_until_it_has_caught_up()
    {
        var client = Both();
        await first.InjectAsync(Fault.Lag);
        await GrowAsync(4);

        await UntilUsedAsync(client, second);
        Assert.Equal(await chain.Client.GetBlockNumberAsync(), await client.GetBlockNumberAsync());

        await first.InjectAsync(Fault.None);
        await UntilUsedAsync(client, first);
    }

    [Fact]
    public async Task A_node_that_lags_serves_while_the_only_other_rests()
    {
        var client = Both();
        await first.InjectAsync(Fault.Lag);
        await GrowAsync(4);
        await UntilUsedAsync(client, second);
        await second.InjectAsync(Fault.HtmlPage);
        await client.GetNonceAsync(chain.Payer.Address);

        await client.GetClassHashAtAsync(chain.Payer.Address);

        Assert.DoesNotContain("starknet_getClassHashAt", second.Methods);
    }

    [Fact]
    public async Task A_mint_whose_reply_is_lost_is_not_repeated_elsewhere()
    {
        var client = Both();
        await first.InjectAsync(Fault.CutOffSending);

        await Assert.ThrowsAsync<NodeUnavailableException>(() =>
            new Sandbox.DevChain(client).MintAsync(Thief.Address, 1u)
        );

        Assert.Equal(1u, await chain.BalanceAsync(Thief.Address));
    }

    [Fact]
    public async Task A_lone_node_whose_height_falls_stays_usable()
    {
        var client = new RpcClient(first.Url);
        await GrowAsync(6);
        var height = await client.GetBlockNumberAsync();
        await chain.Dev.AbortBlocksAsync(height - 4);
        Assert.Equal(height - 5, await client.GetBlockNumberAsync());
    }

    [Fact]
    public async Task One_nodes_page_of_events_is_not_continued_at_another()
    {
        await chain.Dev.MintAsync(Thief.Address, 1u);
        await chain.Dev.MintAsync(Thief.Address, 1u);
        var filter = new EventFilter(BlockId.Number(0), BlockId.Latest) { PageSize = 1 };
        await using var events = Both().GetAllEventsAsync(filter).GetAsyncEnumerator();
        Assert.True(await events.MoveNextAsync());

        await first.InjectAsync(Fault.HtmlPage);

        await Assert.ThrowsAsync<NodeUnavailableException>(async () => await events.MoveNextAsync());
    }

    private RpcClient Both() =>
        RpcClient.Over([first.Url, second.Url], new() { Clock = clock, RateLimitWait = TimeSpan.Zero });

    private async Task GrowAsync(int blocks)
    {
        for (var block = 0; block < blocks; block++)
            await chain.Dev.CreateBlockAsync();
    }

    private Task UntilUsedAsync(RpcClient client, FaultyProxy node) => Eventually.True("a change of node", async () =>
        {
            clock.Advance(TimeSpan.FromSeconds(10));
            await client.GetBlockNumberAsync();
            return client.ToString() == node.Origin;
        });
}

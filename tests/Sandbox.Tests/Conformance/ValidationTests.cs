using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Tests.Conformance;

/// <summary>What lets a transaction in, and what keeps it out.</summary>
public sealed class ValidationTests(SharedChains chains) : ConformanceTest(chains)
{
    [Theory, OnBothChains]
    public async Task An_account_deploys_itself_and_obeys_only_its_key(ChainKind kind)
    {
        await UseAsync(kind);
        using PrivateKey key = PrivateKey.Generate(),
            other = PrivateKey.Generate();
        var (address, classHash, salt) = await FundNewAsync("simple_account", key.PublicKey);
        SendingAccount owner = new(Rpc, address, key),
            thief = new(Rpc, address, other);

        await RefusedAsync(
            RpcErrorCode.ValidationFailure,
            thief.DeployAsync(classHash, salt, [key.PublicKey], TestChain.Unestimated)
        );
        await RefusedAsync(RpcErrorCode.ContractNotFound, Rpc.GetClassHashAtAsync(address));
        Assert.Equal(
            address,
            (await owner.DeployAsync(classHash, salt, [key.PublicKey])).EnsureSucceeded().ContractAddress
        );

        var error = await RefusedAsync(RpcErrorCode.ValidationFailure, thief.InvokeAsync([Ask("write", 1, 5)]));
        Assert.Equal("Account: invalid signature", error.Reason!.Message);
        (await owner.InvokeAsync([Ask("write", 1, 6)])).EnsureSucceeded();
        Assert.Equal((6u, 2u), (await ReadAsync(1), await owner.GetNonceAsync()));
        Assert.Equal(
            [Text("VALID")],
            await Rpc.CallAsync(Call.Of(address, "is_valid_signature", [9, .. Span([.. key.SignTransaction(9)])]))
        );
    }

    [Theory, OnBothChains]
    public async Task A_rejected_transaction_leaves_no_trace(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync(), "panic", Text("not today"));
        var before = await Rpc.GetBlockNumberAsync();
        var signed = await account.SignInvokeAsync([], TestChain.Unestimated);

        Assert.Equal(
            "not today",
            (await RefusedAsync(RpcErrorCode.ValidationFailure, account.SendAsync(signed))).Reason!.Message
        );
        Assert.Null(await Rpc.GetTransactionStatusAsync(signed.Hash));
        Assert.Equal((before, Felt.Zero), (await Rpc.GetBlockNumberAsync(), await account.GetNonceAsync()));
        Assert.Equal([0], await Rpc.CallAsync(Call.Of(account.Address, "validations")));
        Assert.Equal(TestChain.Tokens(10), await Chain.BalanceAsync(account.Address));
    }

    [Theory, OnBothChains]
    public async Task Validation_must_return_valid(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync(), "return", 1);
        var error = await RefusedAsync((RpcErrorCode)(-1), account.InvokeAsync([], TestChain.Unestimated));
        Assert.Contains("The `validate` entry point should return `VALID`. Got Retdata([0x1]).", error.Message);
    }

    [Theory, OnBothChains]
    public async Task Validation_can_call_its_own_account_and_reach_nothing_else(ChainKind kind)
    {
        await UseAsync(kind);
        var account = await DeployProbeAccountAsync();
        (await ScriptedSender(account, "call", account).InvokeAsync([], TestChain.Unestimated)).EnsureSucceeded();

        (string, Felt, string)[] forbidden =
        [
            ("call", Probe, "call_contract"),
            ("deploy", await Chain.DeclareAsync("probe_account"), "deploy"),
            ("block hash", await Rpc.GetBlockNumberAsync(), "get_block_hash on recent blocks"),
        ];
        foreach (var (order, argument, name) in forbidden)
        {
            var sending = ScriptedSender(account, order, argument).InvokeAsync([], TestChain.Unestimated);
            var error = await RefusedAsync(RpcErrorCode.ValidationFailure, sending);
            Assert.EndsWith($"Unauthorized syscall {name} in execution mode Validate.", error.Reason!.Trace);
        }
    }

    [Theory, OnBothChains]
    public async Task Validation_gets_a_million_steps_however_much_it_offers(ChainKind kind)
    {
        await UseAsync(kind);
        var (account, options) = (await DeployProbeAccountAsync(), WithL2Gas(1_000_000_000));
        (await ScriptedSender(account, "spin", 60_000).InvokeAsync([], options)).EnsureSucceeded();
        var error = await RefusedAsync(
            RpcErrorCode.ValidationFailure,
            ScriptedSender(account, "spin", 100_000).InvokeAsync([], options)
        );
        Assert.EndsWith("RunResources has no remaining steps.\n", error.Reason!.Trace);
    }

    [Theory, OnBothChains]
    public async Task Validation_sees_the_hour_and_no_sequencer(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync());
        var hour = (await Chain.NowAsync() / 3600 + 1) * 3600;
        await Chain.Dev.SetTimeAsync(DateTimeOffset.FromUnixTimeSeconds((long)hour + 3599));
        var receipt = await account.InvokeAsync([Ask("context")], TestChain.Unestimated);
        Assert.Equal([receipt.BlockNumber!.Value / 100 * 100, hour, 0], receipt.Events[0].Data);
        Assert.Equal(hour + 3599, receipt.Events[1].Data[4]);
    }

    [Theory, OnBothChains]
    public async Task Nonces_are_used_once_and_in_order(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync());
        var first = await account.SignInvokeAsync([], TestChain.Unestimated);
        await account.SendAsync(first);
        await RefusedAsync(RpcErrorCode.DuplicateTransaction, account.SendAsync(first));
        foreach (var nonce in new uint[] { 0, 2 })
        {
            var sending = account.InvokeAsync([Ask("read", 0)], TestChain.Unestimated with { Nonce = nonce });
            var error = await RefusedAsync(RpcErrorCode.InvalidTransactionNonce, sending);
            Assert.EndsWith($"Account nonce: 1; got: {nonce}.", error.Reason!.Message);
        }
    }

    [Theory, OnBothChains]
    public async Task Every_estimate_runs_as_a_query_and_no_query_can_be_sent(ChainKind kind)
    {
        await UseAsync(kind);
        var address = await DeployProbeAccountAsync();
        var query = new InvokeTransaction(address, [0])
        {
            IsQuery = true,
            Bounds = TestChain.Unestimated.Bounds!.Value,
        };
        query = query with { Signature = [Text("version"), query.Version] };
        Assert.Single(await Rpc.EstimateFeeAsync([query], skipValidation: false));
        Assert.Single(await Rpc.EstimateFeeAsync([query with { IsQuery = false }], skipValidation: false));
        await RefusedAsync(RpcErrorCode.ValidationFailure, Rpc.AddTransactionAsync(query with { IsQuery = false }));
        await RefusedAsync((RpcErrorCode)(-1), Rpc.AddTransactionAsync(query));
    }

    [Theory, OnBothChains]
    public async Task An_estimate_can_skip_validation_but_not_the_nonce(ChainKind kind)
    {
        await UseAsync(kind);
        var account = ScriptedSender(await DeployProbeAccountAsync(), "panic", Text("not today"));
        Assert.False((await account.EstimateAsync([])).OverallFee.IsZero);
        var validated = account.EstimateAsync([], new() { EstimateWithValidation = true });
        Assert.Equal(
            "not today",
            (await RefusedAsync(RpcErrorCode.TransactionExecutionError, validated)).Reason!.Message
        );
        var ahead = await RefusedAsync(
            RpcErrorCode.TransactionExecutionError,
            account.EstimateAsync([], new() { Nonce = 5 })
        );
        Assert.Equal("Account transaction nonce is invalid.", ahead.Reason!.Message);
    }

    [Theory, OnBothChains]
    public async Task A_new_account_needs_a_declared_class_and_a_constructor_that_succeeds(ChainKind kind)
    {
        await UseAsync(kind);
        var unknown = new DeployAccountTransaction(99, 1, []) { Bounds = TestChain.Unestimated.Bounds!.Value };
        await Chain.Dev.MintAsync(unknown.Account, unknown.MaxFee);
        await RefusedAsync(RpcErrorCode.ClassHashNotFound, Rpc.AddTransactionAsync(unknown));

        var (address, classHash, salt) = await FundNewAsync("probe", Text("fail"));
        var estimating = ScriptedSender(address).DeployAsync(classHash, salt, [Text("fail")]);
        Assert.Equal(
            "Probe: constructor failed",
            (await RefusedAsync(RpcErrorCode.TransactionExecutionError, estimating)).Reason!.Message
        );
        await RefusedAsync(
            (RpcErrorCode)(-1),
            ScriptedSender(address).DeployAsync(classHash, salt, [Text("fail")], TestChain.Unestimated)
        );
    }

    [Theory, OnBothChains]
    public async Task A_class_is_declared_once_with_the_hash_of_its_own_casm(ChainKind kind)
    {
        await using var chain = await TestChain.StartAsync(kind);
        var (payer, artifact) = (chain.Payer, Artifacts.Named("probe_account"));
        var wrong = new DeclareTransaction(payer.Address, artifact.Sierra, artifact.Casm) { CompiledClassHash = 99 };
        await RefusedAsync(
            RpcErrorCode.CompiledClassHashMismatch,
            payer.SendAsync(await payer.PrepareAsync(wrong, WithL2Gas(1_000_000_000)))
        );

        var block = (await payer.DeclareAsync(artifact.Sierra, artifact.Casm)).EnsureSucceeded().BlockNumber!.Value;
        Assert.Equal(artifact.Sierra.Program, (await chain.Client.GetClassAsync(artifact.Sierra.Hash)).Program);
        await RefusedAsync(
            RpcErrorCode.ClassHashNotFound,
            chain.Client.GetClassAsync(artifact.Sierra.Hash, BlockId.Number(block - 1))
        );
        await RefusedAsync(
            RpcErrorCode.ClassAlreadyDeclared,
            payer.DeclareAsync(artifact.Sierra, artifact.Casm, WithL2Gas(1_000_000_000))
        );
    }
}

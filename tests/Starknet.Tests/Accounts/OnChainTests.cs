using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Hashing;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Starknet.Tests.Accounts;

/// <summary>
/// A Starknet node computes every hash again and checks every signature, so what it accepts is right.
/// </summary>
public class OnChainTests(SharedChains chains) : IClassFixture<SharedChains>
{
    [Theory, OnBothChains]
    public async Task A_new_account_deploys_itself_and_its_transfer_reads_back_every_way(ChainKind kind)
    {
        var chain = await chains.GetAsync(kind);
        var client = chain.Client;
        using var key = PrivateKey.Generate();
        var classHash = await chain.DeclareAsync("simple_account");
        var account = new SendingAccount(client, ContractAddress.Compute(classHash, 5, [key.PublicKey]), key);
        await chain.Dev.MintAsync(account.Address, TestChain.Tokens(10));

        Assert.Equal(account.Address, (await account.DeployAsync(classHash, 5, [key.PublicKey])).ContractAddress);
        Assert.Equal(classHash, await client.GetClassHashAtAsync(account.Address));
        Assert.Equal(Artifacts.Named("simple_account").Sierra.Program, (await client.GetClassAsync(classHash)).Program);
        Assert.Equal(
            key.PublicKey.Value,
            await client.GetStorageAtAsync(account.Address, Keccak.Selector("public_key"))
        );

        Call[] calls = [Call.Of(DevChain.Strk, "transfer", chain.Payer.Address, 1, 0)];
        var receipt = await account.InvokeAsync(calls, new() { EstimateWithValidation = true, Tip = 1 });
        var (hash, at) = (receipt.TransactionHash, BlockId.Hash(receipt.BlockHash!.Value));
        var block = await client.GetBlockWithReceiptsAsync(at);
        var filter = new EventFilter(at, at) { Address = DevChain.Strk, PageSize = 1 };

        Assert.Equal((block.Header.Hash!.Value, block.Header.Number), await client.GetBlockHashAndNumberAsync());
        Assert.Equal(
            block.Header,
            await client.GetBlockHeaderAsync(BlockId.Number(await client.GetBlockNumberAsync()))
        );
        Assert.Null((await client.GetBlockHeaderAsync(BlockId.PreConfirmed)).Hash);
        Assert.Equal(Call.Multicall(calls), Assert.Single(block.Transactions).Transaction.Calldata);
        Assert.Equal(account.Address, (await client.GetTransactionByHashAsync(hash))!.Sender);
        Assert.Equal(
            new(Finality.AcceptedOnL2, ExecutionStatus.Succeeded, null),
            await client.GetTransactionStatusAsync(hash)
        );
        Assert.Equal(
            [hash, hash],
            await client.GetAllEventsAsync(filter).Select(found => found.TransactionHash).ToListAsync()
        );
        Assert.Equal((Felt)2, await account.GetNonceAsync());
        Assert.StartsWith("0.10.", await client.GetSpecVersionAsync());
    }

    [Theory, OnBothChains]
    public async Task A_class_is_declared_under_its_compiled_hash_and_no_other(ChainKind kind)
    {
        var chain = await chains.GetAsync(kind);
        var (payer, artifact) = (chain.Payer, Artifacts.Named("probe_account"));
        var right = await payer.PrepareAsync(new DeclareTransaction(payer.Address, artifact.Sierra, artifact.Casm));
        var wrong = await payer.SignAsync((DeclareTransaction)right.Transaction with { CompiledClassHash = 1 });

        var error = await Assert.ThrowsAsync<RpcErrorException>(() => payer.SendAsync(wrong));
        Assert.Equal(RpcErrorCode.CompiledClassHashMismatch, error.Code);
        Assert.True((await chain.Client.WaitForReceiptAsync(await payer.SendAsync(right))).Succeeded);
    }

    [Theory]
    [OnBothChains("complain", "Probe: the amount 3 is more than this long message allows")]
    [OnBothChains("write_and_fail", "Probe: failed, 0x0")]
    public async Task A_nested_panic_reads_the_same_from_a_call_an_estimate_and_a_receipt(
        ChainKind kind,
        string entryPoint,
        string expected
    )
    {
        var chain = await chains.GetAsync(kind);
        var probe = await chain.DeployAsync("probe", 1);
        var call = Call.Of(probe, "forward", probe, Keccak.Selector(entryPoint), 2, 3, 0);

        var called = await Assert.ThrowsAsync<RpcErrorException>(() => chain.Client.CallAsync(call));
        var estimated = await Assert.ThrowsAsync<RpcErrorException>(() => chain.Payer.EstimateAsync([call]));
        var receipt = await chain.Payer.InvokeAsync([call], TestChain.Unestimated);

        Assert.Equal((RpcErrorCode.ContractError, expected), (called.Code, called.Reason?.Message));
        Assert.Equal((RpcErrorCode.TransactionExecutionError, expected), (estimated.Code, estimated.Reason?.Message));
        Assert.Equal((ExecutionStatus.Reverted, expected), (receipt.Execution, receipt.RevertReason?.Message));
    }

    [Theory, OnBothChains]
    public async Task A_refused_signature_gives_the_accounts_reason(ChainKind kind)
    {
        var chain = await chains.GetAsync(kind);
        using var wrongKey = PrivateKey.Generate();
        var account = new SendingAccount(chain.Client, chain.Payer.Address, wrongKey);

        var error = await Assert.ThrowsAsync<RpcErrorException>(() => account.InvokeAsync([], TestChain.Unestimated));
        Assert.Equal(
            (RpcErrorCode.ValidationFailure, "Account: invalid signature"),
            (error.Code, error.Reason?.Message)
        );
    }
}

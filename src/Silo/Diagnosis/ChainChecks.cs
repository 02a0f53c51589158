using Guardian.Grains.Relaying;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Silo.Diagnosis;

/// <summary>Tries a Starknet node and a payer. Nothing is sent.</summary>
internal static class ChainChecks
{
    /// <param name="expected">The node's chain, if it is known.</param>
    public static Task<CheckResult> RpcAsync(Uri url, Felt? expected, TimeSpan? maxBlockAge, CancellationToken stop)
    {
        var rpc = new RpcClient(url);
        var subject = $"chain {rpc}";
        return CheckResult.OfAsync(
            subject,
            "Check rpc. Pathfinder's URL ends in /rpc/v0_9.",
            async cancellation =>
            {
                var chainId = await rpc.GetChainIdAsync(cancellation);
                if (expected is { } wanted && wanted != chainId)
                    return new(
                        subject,
                        CheckStatus.Failed,
                        $"It is on {Wording.Chain(chainId)}, not {Wording.Chain(wanted)}.",
                        "Correct rpc or chain."
                    );

                await rpc.RequireSupportedVersionAsync(cancellation);
                var head = await rpc.GetBlockHeaderAsync(BlockId.Latest, cancellation);
                var age = Math.Max(0, DateTimeOffset.UtcNow.ToUnixTimeSeconds() - (double)head.Timestamp);
                var found =
                    $"{Wording.Chain(chainId)}, JSON-RPC {await rpc.GetSpecVersionAsync(cancellation)}, block {head.Number} is {age:0} s old";
                if (age > maxBlockAge?.TotalSeconds)
                    return new(
                        subject,
                        CheckStatus.Failed,
                        $"{found}.",
                        "Let it catch up. For a practice chain, set timing.max_block_age_seconds to 0."
                    );
                return await HasPreConfirmedAsync(rpc, cancellation)
                    ? new(subject, CheckStatus.Ok, $"{found}, with pre-confirmed data.")
                    : new(
                        subject,
                        CheckStatus.Warning,
                        $"{found}, with no pre-confirmed data.",
                        "A theft is seen a block later, so prefer a Starknet node that has it."
                    );
            },
            stop
        );
    }

    public static Task<CheckResult> PayerAsync(FeePayer payer, CancellationToken stop)
    {
        var (account, subject) = (payer.Account, $"payer {payer.Account.Address}");
        return CheckResult.OfAsync(
            subject,
            "Check the chain, and then relayer.",
            async cancellation =>
            {
                if (await account.Rpc.FindClassHashAtAsync(account.Address, cancellation) is null)
                    return new(
                        subject,
                        CheckStatus.Failed,
                        "No account is deployed there.",
                        "Deploy it, or correct relayer.account."
                    );
                if (await SignatureFaultAsync(payer, cancellation) is { } fault)
                    return new(
                        subject,
                        CheckStatus.Failed,
                        $"It refuses the key's signature: {fault.TrimEnd('.')}.",
                        "Set relayer.keystore to this account's key."
                    );

                var balance = await payer.GetBalanceAsync(cancellation);
                var found =
                    $"Deployed, the key fits, and it holds {Token.Brief(default, Token.Strk.Address, balance)}.";
                return balance >= payer.LowBalance
                    ? new(subject, CheckStatus.Ok, found)
                    : new(
                        subject,
                        CheckStatus.Failed,
                        found,
                        $"Fund it to {Token.Strk.Format(payer.LowBalance)} or more."
                    );
            },
            stop
        );
    }

    // Asked raw, since the client's own reads fall back on the latest block.
    private static async Task<bool> HasPreConfirmedAsync(RpcClient rpc, CancellationToken cancellation)
    {
        try
        {
            var block = await rpc.RequestAsync(
                "starknet_getBlockWithTxHashes",
                new { block_id = "pre_confirmed" },
                cancellation
            );
            return block.ValueKind == System.Text.Json.JsonValueKind.Object
                && !block.TryGetProperty("block_hash", out _);
        }
        catch (RpcException)
        {
            return false;
        }
    }

    /// <summary>An estimate runs the account's validation, and the query version keeps the signature off the chain.</summary>
    private static async Task<string?> SignatureFaultAsync(FeePayer payer, CancellationToken cancellation)
    {
        var account = payer.Account;
        var draft = new InvokeTransaction(
            account.Address,
            Call.Multicall([new Erc20(account.Rpc, Token.Strk.Address).Transfer(account.Address, Amount.Zero)])
        )
        {
            Nonce = await account.GetNonceAsync(cancellation),
            IsQuery = true,
        };
        try
        {
            var query = await account.SignAsync(draft, cancellation);
            await account.Rpc.EstimateFeeAsync(
                [query.Transaction],
                skipValidation: false,
                BlockId.PreConfirmed,
                cancellation
            );
            return null;
        }
        catch (RpcErrorException error)
            when (error.Code is RpcErrorCode.TransactionExecutionError or RpcErrorCode.ValidationFailure)
        {
            return error.Reason?.Message ?? error.Message;
        }
    }
}

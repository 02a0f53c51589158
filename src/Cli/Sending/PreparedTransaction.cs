using System.Diagnostics;
using Guardian.Cli.Input;
using Guardian.Grains.Relaying;
using Guardian.Protocol.Input;
using Guardian.Protocol.Policies;
using Guardian.Protocol.Tokens;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Sending;

/// <summary>A transaction with its fee estimated, which is sent once the user has seen that fee.</summary>
/// <param name="Balance">The payer's STRK.</param>
internal sealed record PreparedTransaction(
    ChainRun Run,
    SendingAccount Payer,
    Transaction Transaction,
    Amount Estimate,
    Amount Balance
)
{
    private static readonly TimeSpan ProgressEvery = TimeSpan.FromSeconds(10),
        StuckAfter = TimeSpan.FromSeconds(25);

    public bool IsCovered => Balance >= Transaction.MaxFee;

    public static Task<PreparedTransaction> EstimateAsync(
        ChainRun run,
        SendingAccount payer,
        params IReadOnlyList<Call> calls
    ) => EstimateAsync(run, payer, new InvokeTransaction(payer.Address, Call.Multicall(calls)));

    /// <summary>For calls that race a thief, and so carry a tip.</summary>
    public static Task<PreparedTransaction> EstimateUrgentAsync(
        ChainRun run,
        SendingAccount payer,
        IReadOnlyList<Call> calls
    ) => EstimateAsync(run, payer, new InvokeTransaction(payer.Address, Call.Multicall(calls)), isUrgent: true);

    public static async Task<PreparedTransaction> EstimateAsync(
        ChainRun run,
        SendingAccount payer,
        Transaction draft,
        bool isUrgent = false
    )
    {
        var limit = run.Parsed.Read(run.Flags.MaxFee, TokenInput.Strk);
        FeeEstimate estimate;
        try
        {
            if (draft is not DeployAccountTransaction)
                draft = draft with { Nonce = await payer.GetNonceAsync(run.Cancellation) };
            run.Replaces?.RequireNext(draft.Nonce);

            // With validation, a wrong key shows now. The query version keeps this signature off the chain.
            var query = await payer.SignAsync(draft with { IsQuery = true }, run.Cancellation);
            var estimates = await run.Rpc.EstimateFeeAsync(
                [query.Transaction],
                skipValidation: false,
                BlockId.PreConfirmed,
                run.Cancellation
            );
            estimate = estimates[0];
        }
        catch (RpcErrorException error)
        {
            throw Refusals.Explain(error, draft);
        }

        var bid = new Bid(estimate.ToBounds(), isUrgent ? estimate.UrgentTip : 0);
        bid = run.Replaces?.Outbid(bid) ?? bid;
        draft = draft with { Bounds = bid.Bounds, Tip = bid.Tip };
        if (draft.MaxFee > limit)
        {
            throw new CommandException(
                $"The fee could be {Strk(draft.MaxFee)}, more than the --max-fee of {Token.Strk.Format(limit.Value)}."
            );
        }

        var strk = new Erc20(run.Rpc, Token.Strk.Address);
        var balance = await strk.GetBalanceAsync(payer.Address, BlockId.PreConfirmed, run.Cancellation);
        return new(
            run,
            payer,
            draft,
            estimate.OverallFee + (Amount)estimate.Resources.L2Gas.MaxAmount * bid.Tip,
            balance
        );
    }

    /// <summary>A fee in STRK, rounded up to six decimals.</summary>
    public static string Strk(Amount fee) =>
        Token.Strk.Format((fee + Policy.FeeUnit - 1u) / Policy.FeeUnit * Policy.FeeUnit);

    /// <summary>Shows the fee, asks, sends, and waits until the transaction has succeeded.</summary>
    /// <param name="ifDeclined">What the command ends with when the user says no.</param>
    public async Task<Receipt> SendAsync(string ifDeclined = "Nothing was sent.")
    {
        if (!IsCovered)
        {
            throw new CommandException(
                $"The fee could be {Strk(Transaction.MaxFee)}, but {Payer.Address} has only "
                    + $"{Token.Strk.Format(Balance)}."
            );
        }

        Run.Dialog.Say(
            $"Fee: about {Strk(Estimate)}, at most {Strk(Transaction.MaxFee)}, "
                + $"paid by {Payer.Address} on {Run.ChainName}."
        );
        Run.Dialog.Confirm("Send it?", ifDeclined);
        var signed = await Payer.SignAsync(Transaction, Run.Cancellation);

        // The hash is shown before sending, since a transaction may arrive although its reply is lost.
        Run.Dialog.Show($"Sending transaction {signed.Hash}", "Waiting for a block.");
        Run.Replaces = null;
        Receipt receipt;
        try
        {
            receipt = await WithProgressAsync(
                Payer.SendAndWaitAsync(
                    signed,
                    doubt => Run.Dialog.Show($"{doubt.Message} It may have arrived all the same, so waiting to see."),
                    Run.Cancellation
                )
            );
        }
        catch (RpcErrorException error)
        {
            throw Refusals.Explain(error, Transaction);
        }
        catch (OperationCanceledException)
        {
            Run.Dialog.Show(
                $"Transaction {signed.Hash} may still land, so look it up before you send it again.",
                StuckTransaction.Of(Transaction).Advice
            );
            throw;
        }

        return receipt.Succeeded
            ? receipt
            : throw new CommandException(
                $"Transaction {signed.Hash} reverted. "
                    + $"{Refusals.Explain(receipt.RevertReason?.Message ?? "no reason given", Transaction)}"
            );
    }

    /// <summary>Sends, and ends the command with the result.</summary>
    public async Task SendAndReportAsync(Address account, string ifDeclined = "Nothing was sent.")
    {
        var receipt = await SendAsync(ifDeclined);
        Run.Report(
            new
            {
                Status = "done",
                Account = account,
                Transaction = receipt.TransactionHash,
                Fee = receipt.ActualFee,
            },
            Summary(receipt)
        );
    }

    public static string Summary(Receipt receipt) =>
        $"Done in block {receipt.BlockNumber}, for {Strk(receipt.ActualFee)}. Transaction {receipt.TransactionHash}";

    private async Task<T> WithProgressAsync<T>(Task<T> work)
    {
        var started = Stopwatch.GetTimestamp();
        var isAdvised = false;
        while (await Task.WhenAny(work, Task.Delay(ProgressEvery)) != work)
        {
            var waited = Stopwatch.GetElapsedTime(started);
            Run.Dialog.Show($"Still waiting, after {waited.TotalSeconds:0} s.");
            if (waited < StuckAfter || isAdvised)
                continue;
            isAdvised = true;
            Run.Dialog.Show(
                "Blocks may be full. It is safe to stop waiting with Ctrl+C.",
                StuckTransaction.Of(Transaction).Advice
            );
        }

        return await work;
    }
}

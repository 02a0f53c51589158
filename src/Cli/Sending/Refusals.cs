using Guardian.Protocol.Contract;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Sending;

/// <summary>Turns what a contract or a Starknet node refused into one line that says what to do next.</summary>
internal static class Refusals
{
    private const string Prefix = "Guardian: ";

    public static Exception Explain(RpcErrorException error, Transaction sent) =>
        error switch
        {
            { Code: RpcErrorCode.ContractNotFound } => new CommandException(
                $"No account is deployed at {sent.Account} to pay for this."
            ),
            { Code: RpcErrorCode.TransactionExecutionError or RpcErrorCode.ValidationFailure, Reason: { } reason } =>
                new CommandException(Explain(reason.Message, sent)),
            { Code: RpcErrorCode.ReplacementTransactionUnderpriced } => new CommandException(
                $"Another transaction of {sent.Account} is waiting for a block. Outbid it with the --replace that its command gave, or wait five minutes."
            ),
            _ => error,
        };

    public static string Explain(string reason, Transaction sent) =>
        RefusedCall.Explain(reason, AccountCalls.Of(sent)) ?? Explain(reason);

    public static string Explain(string reason)
    {
        if (!reason.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return reason.Contains("signature", StringComparison.OrdinalIgnoreCase)
                ? $"The chain refused: {reason.TrimEnd('.')}. Is the payer's keystore that account's key?"
                : $"The chain refused: {reason.TrimEnd('.')}.";
        }

        var advice = reason[Prefix.Length..] switch
        {
            "over the cap" => " 'guardian account status' shows what is left. More takes a grant, or run-calls.",
            "over the fee budget" => " Wait for the window to pass. An action can also be paid for by a --payer.",
            "account is frozen" => " A frozen account sends nothing, so actions need a --payer.",
            "bad signature" => " The keystore does not hold the paying account's signing key.",
            "token is not listed" => " The policy has no cap for it, so two parties move it with run-calls.",
            "no re-entry" or "changed mid-call" => " Let another account send this, with --payer.",
            "bad grant expiry" => " A grant ends within 24 hours of landing, and not before it.",
            "no such allowance" => " It is zero already.",
            "vote expired" or "bad vote" => " Start again with a new ballot.",
            _ => "",
        };
        return $"The account refused: {reason[Prefix.Length..].TrimEnd('.')}.{advice}";
    }
}

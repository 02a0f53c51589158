using System.Globalization;
using Guardian.Grains.Relaying;
using Guardian.Starknet;
using Guardian.Starknet.Transactions;

namespace Guardian.Cli.Sending;

/// <summary>
/// What it takes to replace a transaction in the mempool. The user carries it from one run to the next, since a
/// Starknet node need not show a transaction that is in no block.
/// </summary>
internal readonly record struct StuckTransaction(ulong Nonce, ulong Tip, UInt128 L2GasPrice)
{
    public static StuckTransaction Of(Transaction sent) =>
        new((ulong)sent.Nonce.ToBigInteger(), sent.Tip, sent.Bounds.L2Gas.MaxPricePerUnit);

    public static StuckTransaction Parse(string text) =>
        text.Split(':') is [var first, var second, var third]
        && ulong.TryParse(first, CultureInfo.InvariantCulture, out var nonce)
        && ulong.TryParse(second, CultureInfo.InvariantCulture, out var tip)
        && UInt128.TryParse(third, CultureInfo.InvariantCulture, out var price)
            ? new(nonce, tip, price)
            : throw new FormatException("Expected NONCE:TIP:PRICE, as the command that sent the transaction gave it.");

    public string Advice => $"To outbid it, run the same command again with --replace {Nonce}:{Tip}:{L2GasPrice}";

    /// <summary>With any other nonce both could land, and the user would pay twice.</summary>
    public void RequireNext(Felt nonce)
    {
        if (nonce > Nonce)
            throw new CommandException($"--replace: A transaction with nonce {Nonce} has landed, so nothing was sent.");
        if (nonce < Nonce)
            throw new CommandException($"--replace: The payer's next nonce is not {Nonce}. Is this the same payer?");
    }

    public Bid Outbid(Bid bid) => bid.Over(new(new(default, new(0, L2GasPrice), default), Tip));
}

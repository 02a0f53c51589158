using Guardian.Cli.Input;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Policies;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;

namespace Guardian.Cli.Sending;

/// <summary>Decides which account sends a transaction and pays for it.</summary>
internal static class Payers
{
    public const string Hint = "Name any funded account with --payer and --payer-keystore.";

    /// <summary>The payer that was named as such, if any.</summary>
    public static SendingAccount? Named(ChainRun run)
    {
        var address = run.Parsed.Read(run.Flags.Payer, AccountFile.Resolve)
            ?? AccountFile.FromEnvironment(run.Terminal, ChainFlags.PayerVariable);
        var keystore = run.Parsed.GetValue(run.Flags.PayerKeystore)
            ?? run.Terminal.NonBlankVariable(ChainFlags.PayerKeystoreVariable);
        return (address, keystore) switch
        {
            (null, null) => null,
            ({ } payer, { } path) => Open(run, payer, path),
            _ => throw new CommandException("A payer needs both --payer and --payer-keystore."),
        };
    }

    /// <summary>The account that starkli would send from, unless it is the one to be acted on.</summary>
    public static SendingAccount? OfEnvironment(ChainRun run, Address? except = null) =>
        AccountFile.FromEnvironment(run.Terminal, ChainFlags.AccountVariable) is { } address
        && address != except
        && run.Terminal.NonBlankVariable(ChainFlags.KeystoreVariable) is { } keystore
            ? Open(run, address, keystore)
            : null;

    /// <summary>
    /// Who relays an action: the named payer, the environment's account, or at last the account itself.
    /// </summary>
    /// <param name="needsAnother">Whether the account cannot relay this action to itself.</param>
    /// <param name="isOneAction">Whether the recovery key may sign it, from a fee budget of its own.</param>
    public static SendingAccount For(
        ChainRun run,
        AccountState account,
        bool needsAnother = false,
        bool isOneAction = false
    )
    {
        if ((Named(run) ?? OfEnvironment(run, except: account.Address)) is { } payer)
            return payer;
        var signer = account.IsFrozen ? null : AccountItself(run, account);
        if (
            !needsAnother
            && isOneAction
            && account.IsSecondClass
            && (signer is null || account.Policy.IsNear(account.FeesSpent, account.Policy.FeeBudget))
            && KeyAtHand(run, account, account.Recovery) is { } recovery
        )
            return recovery;
        if (account.IsFrozen)
            throw new CommandException($"The account is frozen, so it cannot pay for this. {Hint}");
        if (needsAnother)
            throw new CommandException($"The account cannot send this action to itself. {Hint}");
        return signer
            ?? throw new CommandException($"Without its signer's keystore the account cannot pay for this. {Hint}");
    }

    /// <summary>The account as a sender, if its signer's keystore was given.</summary>
    public static SendingAccount? AccountItself(ChainRun run, AccountState account) =>
        KeyAtHand(run, account, account.Signer);

    private static SendingAccount? KeyAtHand(ChainRun run, AccountState account, PublicKey key) =>
        run.Keys.For(account.Address).Find(entry => entry.Key.PublicKey == key) is { Key: { } signer }
            ? new(run.Rpc, account.Address, signer, run.ChainId)
            : null;

    private static SendingAccount Open(ChainRun run, Address address, string keystore) =>
        new(run.Rpc, address, run.Keys.Open(keystore, run.Parsed.GetValue(run.Flags.PayerPasswordFile)), run.ChainId);
}

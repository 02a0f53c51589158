using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Network;
using Guardian.Protocol.Tokens;
using Guardian.Protocol.Words;
using Guardian.Starknet;
using Guardian.Starknet.Chain;
using Guardian.Starknet.Rpc;

namespace Guardian.Cli.Demo;

/// <summary>Prints the demo's story. Every balance, vote and outcome in it is read back from the chain.</summary>
internal sealed class Narrator(TextWriter output, RpcClient rpc, GuardianSet guardians)
{
    /// <summary>The transactions printed since the current chapter began.</summary>
    public List<Felt> Transactions { get; private set; } = [];

    public void Chapter(string title)
    {
        Transactions = [];
        output.WriteLine($"\n{title}");
    }

    public void Say(string line) => output.WriteLine($"  {line}");

    public void Detail(string line) => output.WriteLine($"      {line}");

    public void Show(Letter letter)
    {
        Say($"A message reaches {letter.Notice.To}: \"{letter.Notice.Title}\"");
        foreach (var line in letter.Notice.Lines)
            Detail($"| {line}");
    }

    public async Task<Receipt> TransactionAsync(Felt hash)
    {
        var receipt = await rpc.WaitForReceiptAsync(hash);
        Transactions.Add(hash);
        var reason = RefusedCall.Parse(receipt.RevertReason?.Message)?.Reason ?? $"{receipt.RevertReason}";
        Detail($"{hash} {(receipt.Succeeded ? "succeeded" : $"reverted: {reason}")}");
        return receipt;
    }

    public async Task MotionAsync(User user, Motion motion)
    {
        var receipt = await TransactionAsync(motion.Transaction!.Value);
        var signers = receipt
            .Events.Where(emitted => emitted.From == user.Address)
            .Select(AccountEvent.Read)
            .OfType<AccountEvent.Authorized>()
            .SelectMany(authorized => authorized.Signers);
        Detail($"votes: {string.Join(", ", signers.Select(key => Name(user, key)).Order())}");
        foreach (var absent in motion.Abstentions.Where(abstention => abstention.Kind == AbstentionKind.Unreachable))
            Detail($"{Name(user, absent.Guardian)} is offline");
    }

    public async Task StandingAsync(User user, Amount before)
    {
        var (balance, state) = (await user.GetBalanceAsync(), await user.Contract.GetStateAsync());
        var percent = (balance * 1000u / before).ToBigInteger();
        Detail(
            $"balance {Rounded(balance)} ({Math.Round((double)percent / 10)} %), signer {Wording.Short(state.Signer)}"
                + (state.IsFrozen ? ", frozen" : "")
        );
    }

    public async Task PositionAsync(User user, Vault vault) =>
        Detail($"in the vault {Rounded(await vault.SharesOfAsync(user.Address))}");

    public static string Rounded(Amount amount)
    {
        Amount cent = 10_000_000_000_000_000;
        return Token.Strk.Format((amount + cent / 2u) / cent * cent);
    }

    private string Name(User user, PublicKey key) =>
        key == user.Recovery.PublicKey
            ? "the recovery key"
            : $"guardian {guardians.Keys.TakeWhile(other => other != key).Count() + 1}";
}

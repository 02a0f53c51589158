using System.Text.Json;
using Guardian.Cli.Tests.Keys;
using Guardian.Protocol.Accounts;
using Guardian.Protocol.Contract;
using Guardian.Starknet;
using Guardian.Starknet.Accounts;

namespace Guardian.Cli.Tests.Accounts;

/// <summary>
/// A user with an owner key, a recovery key and three friends as guardians, who have only the command.
/// </summary>
internal sealed class CliUser : IDisposable
{
    /// <summary>The tests that share chains, and so a payer's nonce and the clock.</summary>
    public const string Collection = "Commands on chain";

    private readonly TestKey payer;
    private int files;

    private CliUser(TestChain chain, PrivateKey payerKey)
    {
        Chain = chain;
        (Owner, Recovery, payer) = (Key("owner"), Key("recovery"), TestKey.Create(Shell, "payer", payerKey));
        Friends = [Key("ann"), Key("bob"), Key("cy")];
        Shell.Variables["STARKNET_RPC"] = chain.Url.ToString();
        Shell.Save("policy.json", """{ "caps": { "STRK": "100 STRK", "ETH": "10%" }, "security_period": "1 hour" }""");
    }

    public Shell Shell { get; } = new();

    public TestChain Chain { get; }

    public TestKey Owner { get; }

    public TestKey Recovery { get; }

    public TestKey[] Friends { get; }

    public Address Account { get; private set; }

    public string[] Payer =>
        [
            "--payer",
            $"{Chain.Payer.Address}",
            "--payer-keystore",
            payer.Keystore,
            "--payer-password-file",
            payer.PasswordFile,
        ];

    public string[] Deploy =>
        [
            "deploy",
            "--policy",
            Shell.PathOf("policy.json"),
            "--recovery-key",
            Recovery.Public,
            .. Friends.SelectMany(friend => new[] { "--guardian", friend.Public }),
        ];

    public SendingAccount AsOwner => new(Chain.Client, Account, Owner.Secret);

    /// <summary>Keys and a payer, on a chain that may not know the account class.</summary>
    public static async Task<CliUser> WithKeysAsync(TestChain chain)
    {
        var accounts = await chain.Client.RequestAsync("devnet_getPredeployedAccounts", new { });
        return new(chain, PrivateKey.Parse(accounts[0].GetProperty("private_key").GetString()));
    }

    /// <summary>A deployed account with 1,000 STRK, which STARKNET_ACCOUNT names.</summary>
    public static async Task<CliUser> WithAccountAsync(
        SharedChains chains,
        ChainKind kind,
        string? policy = null,
        string accountClass = "second"
    )
    {
        var user = await WithKeysAsync(await chains.GetAsync(kind));
        await user.Chain.DeclareAsync(accountClass == "first" ? "account" : "account_v2");
        if (policy is not null)
            user.Shell.Save("policy.json", policy);
        var deployed = await user.RunAsync([
            .. user.Deploy,
            "--class",
            accountClass,
            "--owner",
            user.Owner.Public,
            .. user.Payer,
        ]);
        user.Account = deployed.GetProperty("account").Deserialize<Address>();
        user.Shell.Variables["STARKNET_ACCOUNT"] = user.Account.ToString();
        await user.Chain.Dev.MintAsync(user.Account, TestChain.Tokens(1000));
        return user;
    }

    public TestKey Key(string name) => TestKey.Create(Shell, name);

    public string NewFile() => Shell.PathOf($"ballot{++files}.json");

    public Task<AccountState> StateAsync() => new AccountContract(Chain.Client, Account).GetStateAsync();

    /// <summary>Runs a subcommand of <c>account</c> that must succeed, and returns its JSON.</summary>
    public Task<JsonElement> RunAsync(params string[] args) => JsonAsync(["account", .. args, "--yes"]);

    /// <summary>The same, for one that must reach the chain.</summary>
    public async Task SendAsync(params string[] args) =>
        Assert.Equal("done", (await RunAsync(args)).GetProperty("status").GetString());

    public async Task RefusesAsync(string expected, params string[] args) =>
        Assert.Contains(expected, await Shell.FailsAsync(["account", .. args, "--yes", "--json"]));

    public async Task<JsonElement> JsonAsync(params string[] args)
    {
        var (exitCode, output, error) = await Shell.RunAsync([.. args, "--json"]);
        Assert.True(exitCode == 0, error);
        return JsonElement.Parse(output);
    }

    /// <summary>Votes on a machine that has no node and no variables, and returns the copy that comes back.</summary>
    public async Task<string> VoteAsync(TestKey key, string ballot, params string[] more)
    {
        using var elsewhere = new Shell();
        var copy = NewFile();
        var (exitCode, _, error) = await elsewhere.RunAsync([
            "vote",
            ballot,
            .. key.Flags,
            "--out",
            copy,
            "--yes",
            .. more,
        ]);
        Assert.True(exitCode == 0, error);
        return copy;
    }

    public void Dispose() => Shell.Dispose();
}

[CollectionDefinition(CliUser.Collection)]
public sealed class CommandsOnChain : ICollectionFixture<SharedChains>;

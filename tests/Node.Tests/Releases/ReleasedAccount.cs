using System.Text.Json;
using System.Text.Json.Nodes;
using Guardian.Protocol;
using Guardian.Protocol.Answers;
using Guardian.Protocol.Contract;
using Guardian.Protocol.Policies;
using Guardian.Sandbox;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Classes;
using Guardian.Starknet.Rpc;

namespace Guardian.Node.Tests.Releases;

/// <summary>An address that a version told a user to fund, and what it takes to deploy the account there.</summary>
internal sealed record ReleasedAccount(NewAccount Account, Felt ClassHash, Felt[] Calldata, Address Address)
{
    public static ReleasedAccount OfThisVersion()
    {
        var policy = new Policy([Cap.OfShare(DevChain.Strk, 5500)])
        {
            AnswerKeys = [AnswerKeys.Hash(SampleKeys.Answer.PublicKey)],
        };
        var account = new NewAccount(
            SampleKeys.Owner.PublicKey,
            SampleKeys.Recovery.PublicKey,
            SampleKeys.Guardians,
            policy,
            Salt: 7u
        );
        return new(account, NewAccount.ClassHash, [.. account.ConstructorCalldata], account.Address);
    }

    public static ReleasedAccount From(JsonNode? json) => json.Deserialize<ReleasedAccount>(ProtocolJson.Options)!;

    public JsonNode ToJson() => JsonSerializer.SerializeToNode(this, ProtocolJson.Options)!;

    /// <summary>The Sierra file of its class, among the artifacts that this version ships.</summary>
    public string FindClass() =>
        Directory
            .GetFiles(
                Path.Combine(Prerequisites.Repository, "contracts", "artifacts"),
                "*account*.sierra.json",
                SearchOption.AllDirectories
            )
            .FirstOrDefault(file => SierraClass.Parse(File.ReadAllBytes(file)).Hash == ClassHash)
        ?? throw new InvalidOperationException($"The released class {ClassHash} is no longer in contracts/artifacts.");

    /// <summary>Declares the class, funds the address with 1,000 STRK, and deploys: three blocks.</summary>
    public async Task<SendingAccount> DeployAsync(RpcClient chain)
    {
        var (file, dev) = (FindClass(), new DevChain(chain));
        var sierra = SierraClass.Parse(await File.ReadAllBytesAsync(file));
        var casm = CasmClass.Parse(await File.ReadAllBytesAsync(file.Replace(".sierra.json", ".casm.json")));
        (await (await dev.GetAccountsAsync())[^1].DeclareAsync(sierra, casm)).EnsureSucceeded();
        await dev.MintAsync(Address, TestChain.Tokens(1000));
        var owner = new SendingAccount(chain, Address, SampleKeys.Owner);
        (await owner.DeployAsync(ClassHash, Account.Salt, Calldata, TestChain.Unestimated)).EnsureSucceeded();
        return owner;
    }
}

using Guardian.Sandbox.Execution;
using Guardian.Sandbox.Vm;
using Guardian.Starknet.Accounts;
using Guardian.Starknet.Rpc;
using Guardian.Starknet.Transactions;

namespace Guardian.Sandbox.Tests.Serving;

public sealed class CatalogueTests
{
    // Every system call that Starknet 0.14.4 offers a Sierra class. Bytecode holds the name of each that it makes.
    private static readonly Felt[] SystemCallNames =
    [
        .. (
            "CallContract Deploy EmitEvent GetBlockHash GetClassHashAt GetExecutionInfo Keccak LibraryCall MetaTxV0 "
            + "ReplaceClass SendMessageToL1 Sha256ProcessBlock Sha512ProcessBlock StorageRead StorageWrite "
            + "Secp256k1Add Secp256k1GetPointFromX Secp256k1GetXy Secp256k1Mul Secp256k1New "
            + "Secp256r1Add Secp256r1GetPointFromX Secp256r1GetXy Secp256r1Mul Secp256r1New"
        )
            .Split(' ')
            .Select(name => Felt.FromShortString(name)),
    ];

    private static readonly string Folder = Path.Combine(Prerequisites.Repository, "contracts", "artifacts");

    public static TheoryData<string> Names => [.. Artifacts.All.Select(artifact => artifact.Name)];

    [Theory, MemberData(nameof(Names))]
    public void The_sandbox_has_every_hint_builtin_and_system_call_of_each_artifact(string name)
    {
        var artifact = Artifacts.Named(name);
        var entryPoints = artifact.Casm.EntryPoints;
        Assert.Empty(entryPoints.L1Handler);
        Assert.All(entryPoints.External.Concat(entryPoints.Constructor).SelectMany(entry => entry.Builtins), builtin =>
            Assert.NotNull(Builtin.Find(builtin))
        );
        Assert.All(artifact.Code.Bytecode.AllHints, hint => Assert.True(hint.IsImplemented, hint.Name));

        var used = SystemCallNames.Intersect(artifact.Casm.Bytecode).ToList();
        Assert.NotEmpty(used);
        Assert.All(used, call => Assert.True(SystemCalls.Implements(call), PanicText.Format([call])));
    }

    [Fact]
    public void Every_committed_contract_is_built_in() =>
        Assert.Equal(
            ContractArtifact.ReadFolder(Folder).Select(Identity).Order(),
            ContractArtifact.BuiltIn.Select(Identity).Order()
        );

    [Fact]
    public async Task A_class_without_casm_is_refused_by_its_hash()
    {
        await using var server = await SandboxServer.StartAsync(new());
        var (payer, probe) = (await PayerAsync(server), Artifacts.Named("probe"));
        var error = await Assert.ThrowsAsync<RpcErrorException>(() => payer.DeclareAsync(probe.Sierra, probe.Casm));
        Assert.Equal(RpcErrorCode.UnexpectedError, error.Code);
        Assert.StartsWith($"The sandbox does not implement the class {probe.Sierra.Hash}", error.Reason!.Message);
    }

    [Theory]
    [InlineData("casm", "0x53746f7261676552656164", "0x536563703235366b314e6577", "the system call Secp256k1New")]
    [InlineData("casm", "\"range_check\"", "\"add_mod\"", "the builtin add_mod")]
    [InlineData("casm", "TestLessThanOrEqual", "EvalCircuit", "the hint EvalCircuit")]
    [InlineData("sierra", "[\"0x1\",\"0x6\"", "[\"0x1\",\"0x7\"", "Sierra 1.7")]
    public async Task What_the_sandbox_lacks_is_refused_by_name_and_never_reverts(
        string file,
        string old,
        string edit,
        string name
    )
    {
        var artifact = Edited(file, old, edit);
        await using var server = await SandboxServer.StartAsync(new() { Classes = [artifact] });
        var payer = await PayerAsync(server);
        await payer.DeclareAsync(artifact.Sierra, artifact.Casm);
        var deploy = Call.Of(UniversalDeployer.Address, "deploy_contract", artifact.Sierra.Hash, 0, 0, 0);
        var read = Call.Of(Starknet.Transactions.ContractAddress.Compute(artifact.Sierra.Hash, 0, []), "validations");

        var error = await Assert.ThrowsAsync<RpcErrorException>(() =>
            payer.InvokeAsync([deploy, read], TestChain.Unestimated)
        );
        Assert.StartsWith($"The sandbox does not implement {name}", error.Reason!.Message);
        Assert.Equal(1u, await payer.Rpc.GetBlockNumberAsync());
    }

    private static string Identity(ContractArtifact artifact) => $"{artifact.Name} {artifact.Casm.Hash}";

    private static async Task<SendingAccount> PayerAsync(SandboxServer server) =>
        (await new DevChain(new(server.Url)).GetAccountsAsync())[0];

    /// <summary>The probe account, with one piece of text changed in one of its files.</summary>
    private static ContractArtifact Edited(string file, string old, string edit)
    {
        var folder = Directory.CreateTempSubdirectory();
        try
        {
            foreach (var kind in new[] { "sierra", "casm" })
            {
                var text = File.ReadAllText(Path.Combine(Folder, "fixtures", $"probe_account.{kind}.json"));
                var copy = Path.Combine(folder.FullName, $"edited.{kind}.json");
                File.WriteAllText(copy, kind == file ? text.Replace(old, edit) : text);
            }

            return Assert.Single(ContractArtifact.ReadFolder(folder.FullName));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}

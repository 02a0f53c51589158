using Guardian.Cli.Keys;
using Guardian.Silo.Settings;
using Guardian.Starknet;

namespace Guardian.Cli.Nodes;

/// <summary>A node's own key and its payers', unlocked until this is disposed.</summary>
internal sealed class NodeKeys : IDisposable
{
    private const string NodePassword = "STARKNET_KEYSTORE_PASSWORD",
        RelayerPassword = "GUARDIAN_RELAYER_PASSWORD";

    private readonly List<PrivateKey> keys = [];

    public NodeKeys(Terminal terminal, string path, NodeConfig config, string? passwordFile)
    {
        var secrets = new NodeSecrets(path, terminal.Variable);
        try
        {
            Open(config.Keystore, secrets.Find(NodePassword), passwordFile);
            var relayerPassword = secrets.Find(RelayerPassword);
            foreach (var relayer in config.Relayer)
                Open(
                    relayer.Keystore,
                    relayerPassword ?? secrets.Find(NodePassword),
                    relayerPassword is null ? passwordFile : null
                );
        }
        catch
        {
            Dispose();
            throw;
        }

        void Open(string keystore, string? password, string? fromFile) =>
            keys.Add(
                new KeystoreAccess(terminal with { Variable = _ => password }).Open(
                    NodeConfig.Beside(path, keystore),
                    fromFile,
                    oneOfSeveral: false
                )
            );
    }

    public PrivateKey Own => keys[0];

    public IReadOnlyList<PrivateKey> Payers => keys[1..];

    public void Dispose() => keys.ForEach(key => key.Dispose());
}

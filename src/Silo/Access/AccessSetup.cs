namespace Guardian.Silo.Access;

internal static class AccessSetup
{
    public static ISiloBuilder AddAccess(this ISiloBuilder silo, NodeSettings settings) => silo;
}

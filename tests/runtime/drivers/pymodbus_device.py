"""A Modbus device that is not ours. Prints its port, then serves until it is ended."""

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.constants import Endian
from pymodbus.payload import BinaryPayloadBuilder
from pymodbus.server.async_io import ModbusTcpServer
import asyncio


def registers() -> list[int]:
    usual = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Big)
    usual.add_32bit_float(21.5)
    usual.add_32bit_int(-100000)
    usual.add_64bit_float(-0.125)
    swapped = BinaryPayloadBuilder(byteorder=Endian.Big, wordorder=Endian.Little)
    swapped.add_32bit_float(1013.25)
    return usual.to_registers() + swapped.to_registers()


async def serve() -> None:
    tables = ModbusSlaveContext(
        di=ModbusSequentialDataBlock(0, [True, False, True]),
        co=ModbusSequentialDataBlock(0, [False] * 16),
        ir=ModbusSequentialDataBlock(0, registers()),
        hr=ModbusSequentialDataBlock(0, [0] * 300),
        zero_mode=True,
    )
    server = ModbusTcpServer(ModbusServerContext(slaves={7: tables}, single=False), address=("127.0.0.1", 0))
    serving = asyncio.create_task(server.serve_forever())
    await server.serving
    print(server.server.sockets[0].getsockname()[1], flush=True)
    await serving


asyncio.run(serve())
